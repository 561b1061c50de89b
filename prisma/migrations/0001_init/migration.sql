-- CreateEnum
CREATE TYPE "scope" AS ENUM ('read', 'submit', 'triage', 'manage', 'admin');

-- CreateEnum
CREATE TYPE "metric_type" AS ENUM ('Real', 'Status', 'Hash');

-- CreateEnum
CREATE TYPE "regression_state" AS ENUM ('detected', 'staged', 'active', 'not_to_be_fixed', 'ignored', 'detected_fixed', 'fixed');

-- CreateTable
CREATE TABLE "secret" (
    "name" TEXT COLLATE "C" NOT NULL,
    "value" BYTEA NOT NULL,

    CONSTRAINT "secret_pkey" PRIMARY KEY ("name")
);

-- CreateTable
CREATE TABLE "api_key" (
    "id" SERIAL NOT NULL,
    "prefix" TEXT COLLATE "C" NOT NULL,
    "digest" TEXT COLLATE "C" NOT NULL,
    "name" TEXT COLLATE "C" NOT NULL,
    "scope" "scope" NOT NULL,
    "is_active" BOOLEAN NOT NULL DEFAULT true,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "last_used_at" TIMESTAMPTZ(3),

    CONSTRAINT "api_key_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "suite" (
    "id" SERIAL NOT NULL,
    "uuid" UUID NOT NULL DEFAULT gen_random_uuid(),
    "name" TEXT COLLATE "C" NOT NULL,
    "run_fields" JSONB NOT NULL,
    "machine_fields" JSONB NOT NULL,
    "file_digest" TEXT COLLATE "C",

    CONSTRAINT "suite_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "metric" (
    "id" SERIAL NOT NULL,
    "suite_id" INTEGER NOT NULL,
    "position" INTEGER NOT NULL,
    "name" TEXT COLLATE "C" NOT NULL,
    "type" "metric_type" NOT NULL,
    "display_name" TEXT COLLATE "C" NOT NULL,
    "unit" TEXT COLLATE "C",
    "unit_abbrev" TEXT COLLATE "C",
    "bigger_is_better" BOOLEAN NOT NULL,
    "ignore_same_hash" BOOLEAN NOT NULL,
    "aliases" TEXT[] COLLATE "C" NOT NULL,
    "status_field" TEXT COLLATE "C",
    "min_change" DOUBLE PRECISION NOT NULL,
    "detect" BOOLEAN NOT NULL,

    CONSTRAINT "metric_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "machine" (
    "id" SERIAL NOT NULL,
    "uuid" UUID NOT NULL DEFAULT gen_random_uuid(),
    "suite_id" INTEGER NOT NULL,
    "name" TEXT COLLATE "C" NOT NULL,
    "info" JSONB NOT NULL,

    CONSTRAINT "machine_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "order" (
    "id" SERIAL NOT NULL,
    "uuid" UUID NOT NULL DEFAULT gen_random_uuid(),
    "suite_id" INTEGER NOT NULL,
    "value" TEXT COLLATE "C" NOT NULL,
    "fields" JSONB NOT NULL,
    "digest" TEXT COLLATE "C" NOT NULL,
    "position" BIGINT,
    "arrival" SERIAL NOT NULL,
    "sort_key" TEXT COLLATE "C" NOT NULL,
    "tag" TEXT COLLATE "C",
    "metadata" JSONB NOT NULL,

    CONSTRAINT "order_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "test" (
    "id" SERIAL NOT NULL,
    "uuid" UUID NOT NULL DEFAULT gen_random_uuid(),
    "suite_id" INTEGER NOT NULL,
    "name" TEXT COLLATE "C" NOT NULL,

    CONSTRAINT "test_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "run" (
    "id" SERIAL NOT NULL,
    "uuid" UUID NOT NULL,
    "suite_id" INTEGER NOT NULL,
    "machine_id" INTEGER NOT NULL,
    "order_id" INTEGER NOT NULL,
    "order_key" TEXT COLLATE "C" NOT NULL,
    "start_time" TIMESTAMPTZ(3) NOT NULL,
    "end_time" TIMESTAMPTZ(3) NOT NULL,
    "parameters" JSONB NOT NULL,
    "metric_ids" INTEGER[] NOT NULL,
    "skipped_analysis" BOOLEAN NOT NULL DEFAULT false,

    CONSTRAINT "run_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "measurement" (
    "run_id" INTEGER NOT NULL,
    "test_id" INTEGER NOT NULL,
    "machine_id" INTEGER NOT NULL,
    "sample_count" INTEGER NOT NULL,
    "metrics" JSONB NOT NULL,

    CONSTRAINT "measurement_pkey" PRIMARY KEY ("run_id","test_id")
);

-- CreateTable
CREATE TABLE "coverage" (
    "test_id" INTEGER NOT NULL,
    "machine_id" INTEGER NOT NULL,
    "metric_ids" INTEGER[] NOT NULL,

    CONSTRAINT "coverage_pkey" PRIMARY KEY ("machine_id","test_id")
);

-- CreateTable
CREATE TABLE "receipt" (
    "suite_id" INTEGER NOT NULL,
    "key" TEXT COLLATE "C" NOT NULL,
    "digest" TEXT COLLATE "C" NOT NULL,
    "run_uuid" UUID NOT NULL,
    "warnings" TEXT[] COLLATE "C" NOT NULL,

    CONSTRAINT "receipt_pkey" PRIMARY KEY ("suite_id","key")
);

-- CreateTable
CREATE TABLE "profile" (
    "id" SERIAL NOT NULL,
    "digest" TEXT COLLATE "C" NOT NULL,
    "file" BYTEA NOT NULL,
    "counters" JSONB NOT NULL,
    "disassembly_format" TEXT COLLATE "C" NOT NULL,

    CONSTRAINT "profile_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "profile_function" (
    "profile_id" INTEGER NOT NULL,
    "rank" INTEGER NOT NULL,
    "name" TEXT COLLATE "C" NOT NULL,
    "counters" JSONB NOT NULL,
    "length" INTEGER NOT NULL,
    "instructions" BYTEA NOT NULL,

    CONSTRAINT "profile_function_pkey" PRIMARY KEY ("profile_id","rank")
);

-- CreateTable
CREATE TABLE "run_profile" (
    "run_id" INTEGER NOT NULL,
    "test_id" INTEGER NOT NULL,
    "profile_id" INTEGER NOT NULL,

    CONSTRAINT "run_profile_pkey" PRIMARY KEY ("run_id","test_id")
);

-- CreateTable
CREATE TABLE "field_change" (
    "id" SERIAL NOT NULL,
    "uuid" UUID NOT NULL DEFAULT gen_random_uuid(),
    "suite_id" INTEGER NOT NULL,
    "machine_id" INTEGER NOT NULL,
    "test_id" INTEGER NOT NULL,
    "metric_id" INTEGER NOT NULL,
    "start_order_id" INTEGER NOT NULL,
    "end_order_id" INTEGER NOT NULL,
    "run_id" INTEGER,
    "old_value" DOUBLE PRECISION NOT NULL,
    "new_value" DOUBLE PRECISION NOT NULL,
    "is_ignored" BOOLEAN NOT NULL DEFAULT false,
    "is_touched" BOOLEAN NOT NULL DEFAULT true,
    "evidence" JSONB,

    CONSTRAINT "field_change_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "regression" (
    "id" SERIAL NOT NULL,
    "uuid" UUID NOT NULL DEFAULT gen_random_uuid(),
    "suite_id" INTEGER NOT NULL,
    "title" TEXT COLLATE "C" NOT NULL,
    "bug" TEXT COLLATE "C",
    "state" "regression_state" NOT NULL,
    "is_detected" BOOLEAN NOT NULL DEFAULT false,
    "is_touched" BOOLEAN NOT NULL DEFAULT true,
    "was_fixed" BOOLEAN NOT NULL DEFAULT false,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "regression_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "indicator" (
    "id" SERIAL NOT NULL,
    "regression_id" INTEGER NOT NULL,
    "field_change_id" INTEGER NOT NULL,

    CONSTRAINT "indicator_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "pending_analysis" (
    "id" SERIAL NOT NULL,
    "machine_id" INTEGER NOT NULL,
    "order_key" TEXT COLLATE "C" NOT NULL,
    "is_repeat" BOOLEAN NOT NULL DEFAULT false,
    "error" TEXT COLLATE "C",

    CONSTRAINT "pending_analysis_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "summary" (
    "machine_id" INTEGER NOT NULL,
    "metric_id" INTEGER NOT NULL,
    "order_id" INTEGER NOT NULL,
    "basis" TEXT COLLATE "C" NOT NULL,
    "packed" BYTEA NOT NULL,
    "geomean" DOUBLE PRECISION,

    CONSTRAINT "summary_pkey" PRIMARY KEY ("machine_id","metric_id","order_id")
);

-- CreateIndex
CREATE UNIQUE INDEX "api_key_prefix_key" ON "api_key"("prefix");

-- CreateIndex
CREATE UNIQUE INDEX "api_key_digest_key" ON "api_key"("digest");

-- CreateIndex
CREATE UNIQUE INDEX "suite_uuid_key" ON "suite"("uuid");

-- CreateIndex
CREATE UNIQUE INDEX "suite_name_key" ON "suite"("name");

-- CreateIndex
CREATE UNIQUE INDEX "metric_suite_id_name_key" ON "metric"("suite_id", "name");

-- CreateIndex
CREATE UNIQUE INDEX "machine_uuid_key" ON "machine"("uuid");

-- CreateIndex
CREATE UNIQUE INDEX "machine_suite_id_name_key" ON "machine"("suite_id", "name");

-- CreateIndex
CREATE UNIQUE INDEX "order_uuid_key" ON "order"("uuid");

-- CreateIndex
CREATE INDEX "order_suite_id_value_idx" ON "order"("suite_id", "value");

-- CreateIndex
CREATE INDEX "order_suite_id_tag_idx" ON "order"("suite_id", "tag");

-- CreateIndex
CREATE UNIQUE INDEX "order_suite_id_digest_key" ON "order"("suite_id", "digest");

-- CreateIndex
CREATE UNIQUE INDEX "order_suite_id_sort_key_key" ON "order"("suite_id", "sort_key");

-- CreateIndex
CREATE UNIQUE INDEX "order_id_sort_key_key" ON "order"("id", "sort_key");

-- CreateIndex
CREATE UNIQUE INDEX "test_uuid_key" ON "test"("uuid");

-- CreateIndex
CREATE UNIQUE INDEX "test_suite_id_name_key" ON "test"("suite_id", "name");

-- CreateIndex
CREATE UNIQUE INDEX "run_uuid_key" ON "run"("uuid");

-- CreateIndex
CREATE INDEX "run_suite_id_id_idx" ON "run"("suite_id", "id");

-- CreateIndex
CREATE INDEX "run_suite_id_start_time_id_idx" ON "run"("suite_id", "start_time", "id");

-- CreateIndex
CREATE INDEX "run_suite_id_order_key_id_idx" ON "run"("suite_id", "order_key", "id");

-- CreateIndex
CREATE INDEX "run_machine_id_id_idx" ON "run"("machine_id", "id");

-- CreateIndex
CREATE INDEX "run_machine_id_start_time_id_idx" ON "run"("machine_id", "start_time", "id");

-- CreateIndex
CREATE INDEX "run_machine_id_order_key_id_idx" ON "run"("machine_id", "order_key", "id");

-- CreateIndex
CREATE INDEX "run_order_id_machine_id_idx" ON "run"("order_id", "machine_id");

-- CreateIndex
CREATE INDEX "measurement_test_id_machine_id_idx" ON "measurement"("test_id", "machine_id");

-- CreateIndex
CREATE INDEX "coverage_test_id_idx" ON "coverage"("test_id");

-- CreateIndex
CREATE UNIQUE INDEX "profile_digest_key" ON "profile"("digest");

-- CreateIndex
CREATE INDEX "run_profile_profile_id_idx" ON "run_profile"("profile_id");

-- CreateIndex
CREATE UNIQUE INDEX "field_change_uuid_key" ON "field_change"("uuid");

-- CreateIndex
CREATE INDEX "field_change_suite_id_id_idx" ON "field_change"("suite_id", "id");

-- CreateIndex
CREATE INDEX "field_change_machine_id_metric_id_idx" ON "field_change"("machine_id", "metric_id");

-- CreateIndex
CREATE INDEX "field_change_test_id_machine_id_metric_id_idx" ON "field_change"("test_id", "machine_id", "metric_id");

-- CreateIndex
CREATE INDEX "field_change_start_order_id_idx" ON "field_change"("start_order_id");

-- CreateIndex
CREATE INDEX "field_change_end_order_id_idx" ON "field_change"("end_order_id");

-- CreateIndex
CREATE INDEX "field_change_run_id_idx" ON "field_change"("run_id");

-- CreateIndex
CREATE UNIQUE INDEX "regression_uuid_key" ON "regression"("uuid");

-- CreateIndex
CREATE INDEX "regression_suite_id_id_idx" ON "regression"("suite_id", "id");

-- CreateIndex
CREATE INDEX "indicator_regression_id_id_idx" ON "indicator"("regression_id", "id");

-- CreateIndex
CREATE UNIQUE INDEX "indicator_field_change_id_regression_id_key" ON "indicator"("field_change_id", "regression_id");

-- CreateIndex
CREATE INDEX "pending_analysis_machine_id_order_key_idx" ON "pending_analysis"("machine_id", "order_key");

-- AddForeignKey
ALTER TABLE "metric" ADD CONSTRAINT "metric_suite_id_fkey" FOREIGN KEY ("suite_id") REFERENCES "suite"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "machine" ADD CONSTRAINT "machine_suite_id_fkey" FOREIGN KEY ("suite_id") REFERENCES "suite"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "order" ADD CONSTRAINT "order_suite_id_fkey" FOREIGN KEY ("suite_id") REFERENCES "suite"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "test" ADD CONSTRAINT "test_suite_id_fkey" FOREIGN KEY ("suite_id") REFERENCES "suite"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "run" ADD CONSTRAINT "run_suite_id_fkey" FOREIGN KEY ("suite_id") REFERENCES "suite"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "run" ADD CONSTRAINT "run_machine_id_fkey" FOREIGN KEY ("machine_id") REFERENCES "machine"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "run" ADD CONSTRAINT "run_order_id_order_key_fkey" FOREIGN KEY ("order_id", "order_key") REFERENCES "order"("id", "sort_key") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "measurement" ADD CONSTRAINT "measurement_run_id_fkey" FOREIGN KEY ("run_id") REFERENCES "run"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "coverage" ADD CONSTRAINT "coverage_test_id_fkey" FOREIGN KEY ("test_id") REFERENCES "test"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "coverage" ADD CONSTRAINT "coverage_machine_id_fkey" FOREIGN KEY ("machine_id") REFERENCES "machine"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "receipt" ADD CONSTRAINT "receipt_suite_id_fkey" FOREIGN KEY ("suite_id") REFERENCES "suite"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "profile_function" ADD CONSTRAINT "profile_function_profile_id_fkey" FOREIGN KEY ("profile_id") REFERENCES "profile"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "run_profile" ADD CONSTRAINT "run_profile_run_id_fkey" FOREIGN KEY ("run_id") REFERENCES "run"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "run_profile" ADD CONSTRAINT "run_profile_profile_id_fkey" FOREIGN KEY ("profile_id") REFERENCES "profile"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "field_change" ADD CONSTRAINT "field_change_suite_id_fkey" FOREIGN KEY ("suite_id") REFERENCES "suite"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "field_change" ADD CONSTRAINT "field_change_machine_id_fkey" FOREIGN KEY ("machine_id") REFERENCES "machine"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "field_change" ADD CONSTRAINT "field_change_test_id_fkey" FOREIGN KEY ("test_id") REFERENCES "test"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "field_change" ADD CONSTRAINT "field_change_metric_id_fkey" FOREIGN KEY ("metric_id") REFERENCES "metric"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "field_change" ADD CONSTRAINT "field_change_start_order_id_fkey" FOREIGN KEY ("start_order_id") REFERENCES "order"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "field_change" ADD CONSTRAINT "field_change_end_order_id_fkey" FOREIGN KEY ("end_order_id") REFERENCES "order"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "field_change" ADD CONSTRAINT "field_change_run_id_fkey" FOREIGN KEY ("run_id") REFERENCES "run"("id") ON DELETE SET NULL ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "regression" ADD CONSTRAINT "regression_suite_id_fkey" FOREIGN KEY ("suite_id") REFERENCES "suite"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "indicator" ADD CONSTRAINT "indicator_regression_id_fkey" FOREIGN KEY ("regression_id") REFERENCES "regression"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "indicator" ADD CONSTRAINT "indicator_field_change_id_fkey" FOREIGN KEY ("field_change_id") REFERENCES "field_change"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "pending_analysis" ADD CONSTRAINT "pending_analysis_machine_id_fkey" FOREIGN KEY ("machine_id") REFERENCES "machine"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "summary" ADD CONSTRAINT "summary_machine_id_fkey" FOREIGN KEY ("machine_id") REFERENCES "machine"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "summary" ADD CONSTRAINT "summary_metric_id_fkey" FOREIGN KEY ("metric_id") REFERENCES "metric"("id") ON DELETE CASCADE ON UPDATE CASCADE;
