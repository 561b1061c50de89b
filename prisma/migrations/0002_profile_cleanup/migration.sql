-- A profile goes when its last run does, whether that is deleted alone or with its machine or suite.
CREATE FUNCTION delete_unused_profiles() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  -- Waits for anyone else who is adding or deleting a run of these profiles, so that the next statement sees it.
  PERFORM FROM profile WHERE id IN (SELECT profile_id FROM gone) ORDER BY digest FOR UPDATE;
  DELETE FROM profile
  WHERE id IN (SELECT profile_id FROM gone) AND NOT EXISTS (SELECT FROM run_profile WHERE profile_id = profile.id);
  RETURN NULL;
END
$$;

CREATE TRIGGER delete_unused_profiles AFTER DELETE ON run_profile
REFERENCING OLD TABLE AS gone FOR EACH STATEMENT EXECUTE FUNCTION delete_unused_profiles();
