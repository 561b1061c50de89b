ALTER TABLE "suite"
  ADD COLUMN "main_branch" TEXT COLLATE "C",
  ADD COLUMN "repository" TEXT COLLATE "C";

ALTER TABLE "order"
  ADD COLUMN "branch" TEXT COLLATE "C",
  ADD COLUMN "ancestors" TEXT[] COLLATE "C" NOT NULL DEFAULT ARRAY[]::TEXT[],
  ADD COLUMN "subject" TEXT COLLATE "C",
  ADD COLUMN "author" TEXT COLLATE "C",
  ADD COLUMN "commit_time" TIMESTAMPTZ(3);

CREATE INDEX "order_suite_id_branch_idx" ON "order"("suite_id", "branch");
