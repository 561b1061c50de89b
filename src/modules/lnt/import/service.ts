import { requires } from '../../../api/authorize.js';
import type { Context } from '../../../api/context.js';
import { conflict } from '../../../api/errors.js';
import { requestAnalysisOfSkipped } from '../../../db/jobs/pending-analysis.js';
import { tryWithLock } from '../../../db/locks.js';
import { sql } from '../../../db/sql.js';
import { writeToSuite } from '../../suites/service.js';
import { linksOf, type Omitted, suiteNameFor } from '../links.js';
import type { LntSuite } from '../source/suites.js';
import { importBaselines } from './baselines.js';
import { importChanges } from './changes.js';
import { countHere, noteDeletedRuns } from './counts.js';
import { importMachines } from './machines.js';
import { Omissions } from './omissions.js';
import { importOrders } from './orders.js';
import { importRegressions } from './regressions.js';
import { listRuns } from './run-list.js';
import { importRuns } from './runs.js';
import { importSuite } from './suite.js';
import type { Counted, Task } from './task.js';
import { importTests } from './tests.js';

export interface ImportOptions extends Pick<Task, 'profiles' | 'step'> {
  detect: boolean;
}

export interface Outcome {
  /** The suite's name here. */
  name: string;
  counts: { what: Counted; inLnt: number; here: number; added: number }[];
  omitted: Omitted;
}

/** Brings over what is new in one of LNT's suites. */
export const importFromLnt = requires('manage', async (context, lnt: LntSuite, options: ImportOptions) => {
  let outcome: Outcome | undefined;
  await tryWithLock(context.db, `import ${suiteNameFor(lnt.name)}`, async () => {
    outcome = await importAlone(context, lnt, options);
  });
  if (!outcome) throw conflict('Another import of it is under way; wait for that to end');
  return outcome;
});

async function importAlone(context: Context, lnt: LntSuite, options: ImportOptions): Promise<Outcome> {
  const omissions = new Omissions();
  const { suite, metrics } = await importSuite(context, lnt, omissions);
  const before = await countHere({ context, suite });
  const kinds = Object.keys(before) as Counted[];
  const inLnt = Object.fromEntries(kinds.map((what) => [what, 0])) as Task['inLnt'];
  const task: Task = { ...options, context, lnt, suite, metrics, omissions, inLnt };

  // The runs are listed first, so that all that they refer to is there to be read, even if LNT is still at work.
  const list = await listRuns(task);
  const machines = await importMachines(task, list.runs);
  const orders = await importOrders(task);
  const tests = await importTests(task);
  await importRuns(task, list, { machines, orders, tests });
  await importBaselines(task);
  await importChanges(task, tests);
  await importRegressions(task);
  // Only now, as the detector must know of LNT's field changes so as not to raise them again.
  if (options.detect) {
    await writeToSuite(context, suite.name, (tx) =>
      requestAnalysisOfSkipped(tx, sql`SELECT target_id FROM ${linksOf(suite, 'run')}`),
    );
  }

  task.step('counting');
  await noteDeletedRuns(task, list.gone);
  const here = await countHere(task);
  return {
    name: suite.name,
    counts: kinds.map((what) => ({
      what,
      inLnt: inLnt[what],
      here: here[what],
      added: here[what] - before[what],
    })),
    omitted: omissions.byReason,
  };
}
