CREATE TYPE "removal_reason" AS ENUM ('replaced', 'superseded', 'deleted');

-- A deletion that is under way has lost its machine's name already.
ALTER TABLE "pending_deletion"
  ADD COLUMN "name" TEXT COLLATE "C",
  ADD COLUMN "removed_by" TEXT COLLATE "C";

CREATE TABLE "trashed_run" (
    "id" INTEGER NOT NULL,
    "uuid" UUID NOT NULL,
    "suite_id" INTEGER NOT NULL,
    "machine_id" INTEGER,
    "machine_name" TEXT COLLATE "C" NOT NULL,
    "machine_info" JSONB,
    "order_id" INTEGER NOT NULL,
    "order_fields" JSONB NOT NULL,
    "deleted_order" JSONB,
    "start_time" TIMESTAMPTZ(3) NOT NULL,
    "end_time" TIMESTAMPTZ(3) NOT NULL,
    "parameters" JSONB NOT NULL,
    "metrics" JSONB NOT NULL,
    "field_change_ids" INTEGER[] NOT NULL,
    "removed_at" TIMESTAMPTZ(3) NOT NULL,
    "removed_by" TEXT COLLATE "C",
    "reason" "removal_reason" NOT NULL,

    CONSTRAINT "trashed_run_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "trashed_measurement" (
    "run_id" INTEGER NOT NULL,
    "test_id" INTEGER NOT NULL,
    "sample_count" INTEGER NOT NULL,
    "metrics" JSONB NOT NULL,

    CONSTRAINT "trashed_measurement_pkey" PRIMARY KEY ("run_id", "test_id")
);

CREATE TABLE "trashed_profile" (
    "run_id" INTEGER NOT NULL,
    "test_id" INTEGER NOT NULL,
    "profile_id" INTEGER NOT NULL,

    CONSTRAINT "trashed_profile_pkey" PRIMARY KEY ("run_id", "test_id")
);

CREATE UNIQUE INDEX "trashed_run_uuid_key" ON "trashed_run"("uuid");
CREATE INDEX "trashed_run_suite_id_removed_at_id_idx" ON "trashed_run"("suite_id", "removed_at", "id");
CREATE INDEX "trashed_run_machine_id_idx" ON "trashed_run"("machine_id");
CREATE INDEX "trashed_run_order_id_idx" ON "trashed_run"("order_id");
CREATE INDEX "trashed_profile_profile_id_idx" ON "trashed_profile"("profile_id");

ALTER TABLE "trashed_run" ADD CONSTRAINT "trashed_run_suite_id_fkey" FOREIGN KEY ("suite_id") REFERENCES "suite"("id") ON DELETE CASCADE ON UPDATE CASCADE;
ALTER TABLE "trashed_measurement" ADD CONSTRAINT "trashed_measurement_run_id_fkey" FOREIGN KEY ("run_id") REFERENCES "trashed_run"("id") ON DELETE CASCADE ON UPDATE CASCADE;
ALTER TABLE "trashed_profile" ADD CONSTRAINT "trashed_profile_run_id_fkey" FOREIGN KEY ("run_id") REFERENCES "trashed_run"("id") ON DELETE CASCADE ON UPDATE CASCADE;
ALTER TABLE "trashed_profile" ADD CONSTRAINT "trashed_profile_profile_id_fkey" FOREIGN KEY ("profile_id") REFERENCES "profile"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- A profile now goes when its last run does, in the trash or out of it.
CREATE OR REPLACE FUNCTION delete_unused_profiles() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  -- Waits for anyone else who is adding or deleting a run of these profiles, so that the next statement sees it.
  PERFORM FROM profile WHERE id IN (SELECT profile_id FROM gone) ORDER BY digest FOR UPDATE;
  DELETE FROM profile
  WHERE id IN (SELECT profile_id FROM gone)
    AND NOT EXISTS (SELECT FROM run_profile WHERE profile_id = profile.id)
    AND NOT EXISTS (SELECT FROM trashed_profile WHERE profile_id = profile.id);
  RETURN NULL;
END
$$;

CREATE TRIGGER delete_unused_profiles AFTER DELETE ON trashed_profile
REFERENCING OLD TABLE AS gone FOR EACH STATEMENT EXECUTE FUNCTION delete_unused_profiles();
