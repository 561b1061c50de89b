CREATE TABLE "lnt_link" (
    "suite_id" INTEGER NOT NULL,
    "kind" TEXT COLLATE "C" NOT NULL,
    "lnt_id" INTEGER NOT NULL,
    "target_id" INTEGER NOT NULL,
    "seen" JSONB NOT NULL,

    CONSTRAINT "lnt_link_pkey" PRIMARY KEY ("suite_id","kind","lnt_id")
);

CREATE TABLE "lnt_samples" (
    "suite_id" INTEGER NOT NULL,
    "lnt_run_id" INTEGER NOT NULL,
    "first_id" INTEGER NOT NULL,
    "last_id" INTEGER NOT NULL,
    "packed" BYTEA NOT NULL,

    CONSTRAINT "lnt_samples_pkey" PRIMARY KEY ("suite_id","lnt_run_id")
);

ALTER TABLE "lnt_link" ADD CONSTRAINT "lnt_link_suite_id_fkey" FOREIGN KEY ("suite_id") REFERENCES "suite"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "lnt_samples" ADD CONSTRAINT "lnt_samples_suite_id_fkey" FOREIGN KEY ("suite_id") REFERENCES "suite"("id") ON DELETE CASCADE ON UPDATE CASCADE;
