ALTER TABLE "regression" ADD COLUMN "state_before_fix" "regression_state";

-- The earlier state was not kept, so one whose fix is withdrawn goes back to the queue.
UPDATE "regression" SET "state_before_fix" = 'detected' WHERE "state" = 'detected_fixed' AND "was_fixed";
