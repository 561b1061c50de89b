import { requires } from '../../api/authorize.js';
import { ApiError } from '../../api/errors.js';
import { submitRun } from '../intake/service.js';
import { createSuite, getSuite } from '../suites/service.js';
import { DEMO_SUITE, demoReports, STATUS } from './history.js';

/** Submits the generated history as a client would, less what an earlier start has stored. */
export const addDemo = requires('manage', async (context) => {
  await createSuite(context, DEMO_SUITE).catch(unlessStored);
  const { id, name, metrics } = await getSuite(context, DEMO_SUITE.name);
  // The demo of an earlier release has another history, which this one would not fit.
  if (!metrics.some((metric) => metric.name === STATUS)) return;
  const reports = demoReports(new Date());
  if ((await context.db.prisma.run.count({ where: { suiteId: id } })) >= reports.length) return;
  for (const report of reports) await submitRun(context, name, report, {}).catch(unlessStored);
});

function unlessStored(error: unknown): void {
  if (!(error instanceof ApiError && error.status === 409)) throw error;
}
