import { requires } from '../../api/authorize.js';
import { publish } from '../../db/events/publish.js';
import { addJob } from '../../db/jobs/queue.js';
import { onlyRow, sql } from '../../db/sql.js';
import { quote } from '../../formats/format-error.js';
import { lockMachine, noSuchMachine } from '../machines/service.js';
import { writeToSuite } from '../suites/service.js';
import type { Suite } from '../suites/suite.js';
import { triage } from '../triage/transaction.js';
import { noticeFixes } from './fixes.js';
import { requestAnalysisOfSkipped, requestAnalysisOfSuite } from '../../db/jobs/pending-analysis.js';

export interface AnalysisStatus {
  pending: number;
  lastError: string | null;
}

export const PENDING = 'How many stored changes to the data are still to be examined.';
export const LAST_ERROR = 'Why an examination that is still pending has failed, or null. It is tried again.';

export const analysisOf = requires('read', async ({ read }, suite: Suite): Promise<AnalysisStatus> => {
  const { pending, failure } = onlyRow(
    await read<{ pending: number; failure: [string, string] | null }>(sql`
      SELECT count(*)::int AS pending, max(ARRAY[name, error]) FILTER (WHERE error IS NOT NULL) AS failure
      FROM pending_analysis JOIN machine ON machine.id = machine_id WHERE suite_id = ${suite.id}`),
  );
  return { pending, lastError: failure && `Examining machine ${quote(failure[0])} failed: ${failure[1]}` };
});

export const analyseAgain = requires('manage', (context, suiteName: string) =>
  triage(context, suiteName, async (tx, suite) => {
    await requestAnalysisOfSuite(tx, suite.id);
    // An examination reviews only the regressions whose series it changes.
    const fixed = await tx.regression.findMany({
      where: { suiteId: suite.id, state: 'detected_fixed' },
      select: { id: true },
    });
    await publish(
      tx,
      'regressionChanged',
      suite.id,
      await noticeFixes(
        tx,
        fixed.map(({ id }) => id),
      ),
    );
    return suite;
  }),
);

export const SKIPPED =
  "Queues for change detection those of a machine's runs that were submitted without it.";

/** It does no more than the submissions could have, so that a whole history can be sent first and examined once. */
export const analyseSkippedRuns = requires('submit', (context, suiteName: string, name: string) =>
  writeToSuite(context, suiteName, async (tx, suite) => {
    const { id } =
      (await tx.machine.findFirst({ where: { suiteId: suite.id, name }, select: { id: true } })) ??
      noSuchMachine(suite, name);
    await lockMachine(tx, id);
    await requestAnalysisOfSkipped(tx, sql`SELECT id FROM run WHERE machine_id = ${id}`);
    return suite;
  }),
);

/** Queues what is pending afresh, as its job may have used up its attempts or be hours from the next. */
export const resumeAnalysis = requires('manage', async ({ db: { prisma } }) => {
  for (const { machineId } of await prisma.pendingAnalysis.groupBy({ by: 'machineId' })) {
    await addJob(prisma, 'examine', { machineId });
  }
});
