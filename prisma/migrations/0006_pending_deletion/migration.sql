CREATE TABLE "pending_deletion" (
    "machine_id" INTEGER NOT NULL,

    CONSTRAINT "pending_deletion_pkey" PRIMARY KEY ("machine_id")
);

ALTER TABLE "pending_deletion" ADD CONSTRAINT "pending_deletion_machine_id_fkey" FOREIGN KEY ("machine_id") REFERENCES "machine"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- A backup from before this table shows a deletion only by the machine's name, which a person could have chosen too.
-- So the name counts only along with a trace of the deletion itself, which takes the newest runs, five at a time.
INSERT INTO pending_deletion
SELECT id FROM machine
WHERE name ~ '^deleting-[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$' AND (
  -- A test is listed but has no results. Deleting a single run would have taken it off the list.
  EXISTS (
    SELECT FROM coverage WHERE machine_id = machine.id
      AND NOT EXISTS (SELECT FROM measurement WHERE machine_id = coverage.machine_id AND test_id = coverage.test_id))
  -- Or the cache remembers five runs that are gone from the end of the history.
  OR 5 <= (
    SELECT count(DISTINCT run_id)
    FROM summary JOIN "order" ON "order".id = order_id,
      unnest(string_to_array(split_part(basis, ' ', 1), ',')::int[]) AS run_id
    WHERE machine_id = machine.id AND NOT EXISTS (SELECT FROM run WHERE id = run_id)
      AND sort_key >= (SELECT max(order_key) FROM run WHERE machine_id = machine.id)));
