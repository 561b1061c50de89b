import type { Context } from '../../api/context.js';
import type { Transaction } from '../../db/client.js';
import { publish } from '../../db/events/publish.js';
import { lockExclusive } from '../../db/locks.js';
import { writeToSuite } from '../suites/service.js';
import type { Suite } from '../suites/suite.js';

/** The transaction of a triage action. A suite's take turns, so each sees all that the one before it did. */
export function triage<T>(
  context: Context,
  suiteName: string,
  work: (tx: Transaction, suite: Suite) => Promise<T>,
): Promise<T> {
  return writeToSuite(context, suiteName, async (tx, suite) => {
    await lockExclusive(tx, `triage ${suite.id}`);
    await publish(tx, 'triageChanged', suite.id, [suite.id]);
    return work(tx, suite);
  });
}

/** Records that a person has acted on these regressions and their present indicators, and tells subscribers. */
export async function touch(tx: Transaction, suite: Suite, regressionIds: readonly number[]): Promise<void> {
  await tx.$executeRaw`
    WITH marked AS (UPDATE regression SET is_touched = TRUE WHERE id = ANY(${regressionIds}::int[]))
    UPDATE field_change SET is_touched = TRUE
    WHERE NOT is_touched AND id IN (SELECT field_change_id FROM indicator WHERE regression_id = ANY(${regressionIds}::int[]))`;
  await publish(tx, 'regressionChanged', suite.id, regressionIds);
}
