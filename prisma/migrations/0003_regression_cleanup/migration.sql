-- A regression that nobody has touched goes with its last indicator, whether that is withdrawn or its machine deleted.
CREATE FUNCTION delete_empty_regressions() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  DELETE FROM regression
  WHERE id IN (SELECT regression_id FROM gone) AND NOT is_touched
    AND NOT EXISTS (SELECT FROM indicator WHERE regression_id = regression.id);
  RETURN NULL;
END
$$;

CREATE TRIGGER delete_empty_regressions AFTER DELETE ON indicator
REFERENCING OLD TABLE AS gone FOR EACH STATEMENT EXECUTE FUNCTION delete_empty_regressions();
