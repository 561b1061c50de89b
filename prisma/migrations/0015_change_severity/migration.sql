-- One number that sorts field changes by how much they matter. It is the factor of a change for the worse. Any other
-- change lies from -1 to 0, the largest highest, and only one whose values are equal is at -1.
CREATE FUNCTION severity_of(old_value float8, new_value float8, bigger_is_better boolean) RETURNS float8
LANGUAGE sql IMMUTABLE AS $$
  SELECT CASE WHEN new_value <> old_value AND (new_value > old_value) <> bigger_is_better
    THEN factor_between(old_value, new_value) ELSE -1 / factor_between(old_value, new_value) END
$$;

ALTER TABLE "field_change" ADD COLUMN "severity" DOUBLE PRECISION NOT NULL DEFAULT -1;

UPDATE field_change SET severity = severity_of(old_value, new_value, bigger_is_better) FROM metric WHERE metric.id = metric_id;

CREATE FUNCTION severity_follows_values() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  NEW.severity := severity_of(NEW.old_value, NEW.new_value, (SELECT bigger_is_better FROM metric WHERE id = NEW.metric_id));
  RETURN NEW;
END
$$;

CREATE TRIGGER severity_follows_values BEFORE INSERT OR UPDATE OF old_value, new_value, metric_id ON field_change
FOR EACH ROW EXECUTE FUNCTION severity_follows_values();

CREATE FUNCTION severity_follows_metric() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  UPDATE field_change SET severity = severity_of(old_value, new_value, NEW.bigger_is_better) WHERE metric_id = NEW.id;
  RETURN NULL;
END
$$;

CREATE TRIGGER severity_follows_metric AFTER UPDATE ON metric
FOR EACH ROW WHEN (OLD.bigger_is_better <> NEW.bigger_is_better) EXECUTE FUNCTION severity_follows_metric();

-- So that the changes that await triage are found without reading all those that have had it.
ALTER TABLE "field_change" ADD COLUMN "is_assigned" BOOLEAN NOT NULL DEFAULT false;

CREATE FUNCTION update_assigned(change_ids int[]) RETURNS void LANGUAGE sql AS $$
  -- Waiting here lets the next statement see what another writer has done meanwhile.
  SELECT id FROM field_change WHERE id = ANY(change_ids) ORDER BY id FOR NO KEY UPDATE;
  UPDATE field_change SET is_assigned = NOT is_assigned
  WHERE id = ANY(change_ids) AND is_assigned <> EXISTS (SELECT FROM indicator WHERE field_change_id = field_change.id OFFSET 0)
$$;

SELECT update_assigned(ARRAY(SELECT field_change_id FROM indicator));

CREATE FUNCTION assigned_follows_indicators() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF TG_OP <> 'INSERT' THEN PERFORM update_assigned(ARRAY(SELECT field_change_id FROM old_rows)); END IF;
  IF TG_OP <> 'DELETE' THEN PERFORM update_assigned(ARRAY(SELECT field_change_id FROM new_rows)); END IF;
  RETURN NULL;
END
$$;

CREATE TRIGGER assigned_after_insert AFTER INSERT ON indicator
REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION assigned_follows_indicators();

CREATE TRIGGER assigned_after_update AFTER UPDATE ON indicator
REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION assigned_follows_indicators();

CREATE TRIGGER assigned_after_delete AFTER DELETE ON indicator
REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION assigned_follows_indicators();

CREATE INDEX "field_change_suite_id_is_ignored_is_assigned_severity_id_idx"
  ON "field_change"("suite_id", "is_ignored", "is_assigned", "severity" DESC, "id");
CREATE INDEX "run_suite_id_skipped_analysis_idx" ON "run"("suite_id", "skipped_analysis");
CREATE INDEX "field_change_suite_id_severity_id_idx" ON "field_change"("suite_id", "severity" DESC, "id");

DROP INDEX "field_change_machine_id_metric_id_idx";
CREATE INDEX "field_change_machine_id_metric_id_end_order_id_idx" ON "field_change"("machine_id", "metric_id", "end_order_id");
