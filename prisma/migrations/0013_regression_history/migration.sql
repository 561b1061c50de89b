ALTER TABLE "field_change" ADD COLUMN "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT 'epoch';
ALTER TABLE "field_change" ALTER COLUMN "created_at" SET DEFAULT CURRENT_TIMESTAMP;

-- The time was not kept, so a change is dated by the first run that showed it. One with no such run stays in 1970.
UPDATE field_change SET created_at = first.start_time
FROM (SELECT machine_id, order_id, min(start_time) AS start_time FROM run WHERE start_time <= now() GROUP BY 1, 2) first
WHERE (first.machine_id, first.order_id) = (field_change.machine_id, field_change.end_order_id);

ALTER TABLE "regression"
  ADD COLUMN "assignee" TEXT COLLATE "C",
  ADD COLUMN "culprit" TEXT COLLATE "C",
  ADD COLUMN "impact" DOUBLE PRECISION NOT NULL DEFAULT 0,
  ADD COLUMN "updated_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP;

UPDATE regression SET updated_at = created_at;

CREATE TYPE "history_kind" AS ENUM ('opened', 'note', 'state', 'title', 'bug', 'assignee', 'culprit', 'merged',
  'merged_into', 'split', 'split_from', 'indicators_added', 'indicators_removed');

CREATE TABLE "history_entry" (
  "id" SERIAL NOT NULL,
  "regression_id" INTEGER NOT NULL,
  "at" TIMESTAMPTZ(3) NOT NULL,
  "by" TEXT COLLATE "C",
  "kind" "history_kind" NOT NULL,
  "from" TEXT COLLATE "C",
  "to" TEXT COLLATE "C",
  "text" TEXT COLLATE "C",
  "count" INTEGER,
  "other_uuid" UUID,

  CONSTRAINT "history_entry_pkey" PRIMARY KEY ("id")
);

INSERT INTO history_entry (regression_id, at, by, kind)
SELECT id, created_at, CASE WHEN NOT is_detected THEN 'unknown' END, 'opened' FROM regression ORDER BY id;

ALTER TABLE "history_entry" ADD CONSTRAINT "history_entry_regression_id_fkey" FOREIGN KEY ("regression_id")
  REFERENCES "regression"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- The larger magnitude over the smaller. A step from, to or across zero has no such factor, and outranks all that do.
CREATE FUNCTION factor_between(a float8, b float8) RETURNS float8 LANGUAGE sql IMMUTABLE AS $$
  SELECT CASE WHEN a = b THEN 1
    WHEN sign(a) <> sign(b) THEN 1e300
    WHEN abs(ln(abs(a)) - ln(abs(b))) > 690 THEN 1e300
    ELSE greatest(a / b, b / a) END
$$;

CREATE FUNCTION update_impact(regression_ids int[]) RETURNS void LANGUAGE sql AS $$
  -- Waiting here lets the next statement see what another writer has done meanwhile.
  SELECT id FROM regression WHERE id = ANY(regression_ids) ORDER BY id FOR NO KEY UPDATE;
  UPDATE regression SET impact = coalesce((
    SELECT max(CASE WHEN (new_value > old_value) = bigger_is_better THEN 1 / factor_between(old_value, new_value)
      ELSE factor_between(old_value, new_value) END)
    FROM indicator JOIN field_change ON field_change.id = field_change_id JOIN metric ON metric.id = metric_id
    WHERE regression_id = regression.id), 0)
  WHERE id = ANY(regression_ids)
$$;

SELECT update_impact(ARRAY(SELECT id FROM regression));

-- Triggers keep the impact true, since indicators also go by cascade, with their machine or their order.
CREATE FUNCTION impact_follows_indicators() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF TG_OP <> 'INSERT' THEN PERFORM update_impact(ARRAY(SELECT DISTINCT regression_id FROM old_rows)); END IF;
  IF TG_OP <> 'DELETE' THEN PERFORM update_impact(ARRAY(SELECT DISTINCT regression_id FROM new_rows)); END IF;
  RETURN NULL;
END
$$;

CREATE TRIGGER impact_after_insert AFTER INSERT ON indicator
REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION impact_follows_indicators();

CREATE TRIGGER impact_after_update AFTER UPDATE ON indicator
REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION impact_follows_indicators();

CREATE TRIGGER impact_after_delete AFTER DELETE ON indicator
REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION impact_follows_indicators();

CREATE FUNCTION impact_follows_values() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  change_ids int[] := ARRAY(SELECT id FROM (
    SELECT id, old_value, new_value FROM new_rows EXCEPT SELECT id, old_value, new_value FROM old_rows) changed);
BEGIN
  IF cardinality(change_ids) > 0 THEN
    PERFORM update_impact(ARRAY(SELECT DISTINCT regression_id FROM indicator WHERE field_change_id = ANY(change_ids)));
  END IF;
  RETURN NULL;
END
$$;

CREATE TRIGGER impact_follows_values AFTER UPDATE ON field_change
REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION impact_follows_values();

CREATE FUNCTION impact_follows_metric() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  PERFORM update_impact(ARRAY(SELECT id FROM regression WHERE suite_id = NEW.suite_id));
  RETURN NULL;
END
$$;

CREATE TRIGGER impact_follows_metric AFTER UPDATE ON metric
FOR EACH ROW WHEN (OLD.bigger_is_better <> NEW.bigger_is_better) EXECUTE FUNCTION impact_follows_metric();

CREATE INDEX "history_entry_regression_id_at_id_idx" ON "history_entry"("regression_id", "at", "id");
CREATE INDEX "regression_suite_id_impact_id_idx" ON "regression"("suite_id", "impact", "id");
CREATE INDEX "regression_suite_id_created_at_id_idx" ON "regression"("suite_id", "created_at", "id");
CREATE INDEX "field_change_suite_id_created_at_id_idx" ON "field_change"("suite_id", "created_at", "id");
