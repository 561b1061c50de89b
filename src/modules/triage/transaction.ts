import type { Context } from '../../api/context.js';
import type { Transaction } from '../../db/client.js';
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
    return work(tx, suite);
  });
}
