import { requires } from '../../api/authorize.js';
import { asUuid } from '../../api/uuid.js';
import { requestAnalysis } from '../../db/jobs/pending-analysis.js';
import { lockMachine } from '../machines/service.js';
import { removalOf, removeRuns } from '../runs/remove.js';
import { noSuchRun } from '../runs/service.js';
import { writeToSuite } from '../suites/service.js';

export const deleteRun = requires('manage', (context, suiteName: string, uuid: string) =>
  writeToSuite(context, suiteName, async (tx, suite) => {
    const run =
      (await tx.run.findUnique({ where: { uuid: asUuid(uuid), suiteId: suite.id } })) ??
      noSuchRun(suite, uuid);
    await lockMachine(tx, run.machineId);
    // It may have gone while the lock was awaited.
    if ((await removeRuns(tx, run.machineId, [run.id], removalOf(context, 'deleted'))) === 0)
      noSuchRun(suite, uuid);
    await requestAnalysis(tx, run);
    return run;
  }),
);
