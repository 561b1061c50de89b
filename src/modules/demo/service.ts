import { requires } from '../../api/authorize.js';
import { ApiError } from '../../api/errors.js';
import { listRuns } from '../runs/service.js';
import { submitRun } from '../intake/service.js';
import { createSuite, getSuite } from '../suites/service.js';
import { DEMO_SUITE, demoReports } from './history.js';

/** Submits the generated history as a client would, less what an earlier start has stored. */
export const addDemo = requires('manage', async (context) => {
  await createSuite(context, DEMO_SUITE).catch(unlessStored);
  const { id, name } = await getSuite(context, DEMO_SUITE.name);
  const reports = demoReports();
  const runs = await listRuns(context, { suiteId: id }, {}, null);
  if ((await runs.count()) >= reports.length) return;
  for (const report of reports) await submitRun(context, name, report, {}).catch(unlessStored);
});

function unlessStored(error: unknown): void {
  if (!(error instanceof ApiError && error.status === 409)) throw error;
}
