ALTER TABLE "machine" ADD COLUMN "inherited_key" TEXT COLLATE "C";

-- The detector that comes with this migration sees more, and must not raise old history unasked.
UPDATE machine SET inherited_key = (SELECT max(order_key) FROM run WHERE machine_id = machine.id);
