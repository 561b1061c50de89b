CREATE TABLE "digest_clock" (
  "id" INTEGER NOT NULL,
  "turned_at" TIMESTAMPTZ(3) NOT NULL,

  CONSTRAINT "digest_clock_pkey" PRIMARY KEY ("id")
);
