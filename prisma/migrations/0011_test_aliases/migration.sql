ALTER TABLE "test" ADD COLUMN "is_archived" BOOLEAN NOT NULL DEFAULT false;

ALTER TABLE "run" ADD COLUMN "edition" INTEGER NOT NULL DEFAULT 0;

ALTER TABLE "pending_analysis" ADD COLUMN "test_id" INTEGER;

CREATE TABLE "test_alias" (
    "suite_id" INTEGER NOT NULL,
    "name" TEXT COLLATE "C" NOT NULL,
    "test_id" INTEGER NOT NULL,

    CONSTRAINT "test_alias_pkey" PRIMARY KEY ("suite_id", "name")
);

CREATE INDEX "test_alias_test_id_idx" ON "test_alias"("test_id");

ALTER TABLE "test_alias" ADD CONSTRAINT "test_alias_test_id_fkey" FOREIGN KEY ("test_id") REFERENCES "test"("id") ON DELETE CASCADE ON UPDATE CASCADE;
