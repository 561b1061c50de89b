import { type Context, createContext } from '../api/context.js';
import { runJobs, type Tasks } from '../db/jobs/runner.js';
import { examineMachine } from '../modules/detection/examine.js';
import { resumeAnalysis } from '../modules/detection/service.js';
import { postRegression } from '../modules/events/webhook.js';
import { purgeMachine, resumeDeletions } from '../modules/upkeep/delete-machine.js';
import { expireTrash, queueExpiry } from '../modules/upkeep/trash.js';
import type { Settings } from './settings.js';

// Jobs share the one thread, so more would not be faster; these keep a slow one from holding up the rest.
const EXAMINATIONS = 3;
const DELIVERIES = 2;
const STOP_GRACE_MS = 2000;
const EXPIRY_INTERVAL_MS = 3_600_000;

/** Runs background jobs until the function that it gives is called. */
export async function startWorker(
  operator: Context,
  { webhookUrl: url, webhookSecret: secret }: Settings,
  warn: (message: string) => void,
): Promise<() => Promise<void>> {
  const { db, caller } = operator;
  const cutShort = new AbortController();

  /** A long job fails at its next read once it is cut short, and is taken up again later. */
  function jobContext(): Context {
    const context = createContext(operator, caller);
    return {
      ...context,
      read: async (statement) => {
        cutShort.signal.throwIfAborted();
        return context.read(statement);
      },
    };
  }
  const examine: Tasks['examine'] = ({ machineId }) => examineMachine(jobContext(), machineId);
  const purge: Tasks['purge'] = ({ machineId }) => purgeMachine(jobContext(), machineId);
  const expire: Tasks['expire'] = () => expireTrash(jobContext());
  const webhook: Tasks['webhook'] = async ({ regressionId }) => {
    if (url) await postRegression(jobContext(), { url, secret }, regressionId, cutShort.signal);
  };

  await resumeAnalysis(operator);
  await resumeDeletions(operator);
  await queueExpiry(operator);
  const stops = [await runJobs(db, { examine, purge, expire, ...(!url && { webhook }) }, EXAMINATIONS, warn)];
  // Apart, so that a slow receiver holds up no examination.
  if (url) stops.push(await runJobs(db, { webhook }, DELIVERIES, warn));
  const expiry = setInterval(() => {
    queueExpiry(operator).catch((error: unknown) => {
      warn(`Cannot look for expired runs in the trash: ${String(error)}`);
    });
  }, EXPIRY_INTERVAL_MS);

  return async () => {
    clearInterval(expiry);
    setTimeout(() => {
      cutShort.abort(new Error('The server was stopped'));
    }, STOP_GRACE_MS).unref();
    await Promise.all(stops.map((stop) => stop()));
  };
}
