import { type Context, createContext } from '../api/context.js';
import { runJobs, type Tasks } from '../db/jobs/runner.js';
import { examineMachine } from '../modules/detection/examine.js';
import { resumeAnalysis } from '../modules/detection/service.js';
import { digestMessageOf } from '../modules/digest/message.js';
import { scheduleDigests } from '../modules/digest/schedule.js';
import { formatAt, type Message } from '../modules/events/bodies.js';
import { messageOf } from '../modules/events/message.js';
import { deliver } from '../modules/events/webhook.js';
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
  { webhookUrl: url, webhookSecret: secret, webhookFormat, publicUrl, digestAt }: Settings,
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
  async function post(write: (context: Context) => Promise<Message | undefined>): Promise<void> {
    if (!url) return;
    const message = await write(jobContext());
    const format = webhookFormat ?? formatAt(url);
    if (message) await deliver(operator, { url, secret, format }, message, cutShort.signal);
  }
  const posts: Tasks = {
    webhook: ({ regressionId }) => post((context) => messageOf(context, regressionId, publicUrl)),
    digest: ({ suiteId, afterTime }) =>
      post((context) => digestMessageOf(context, suiteId, new Date(afterTime), publicUrl)),
  };

  await resumeAnalysis(operator);
  await resumeDeletions(operator);
  await queueExpiry(operator);
  const stops = [
    await runJobs(
      db,
      { examine, purge, expire, ...(!url && { webhook: posts.webhook }) },
      EXAMINATIONS,
      warn,
    ),
  ];
  // Apart, so that a slow receiver holds up no examination.
  if (url) stops.push(await runJobs(db, posts, DELIVERIES, warn));
  if (url && digestAt) stops.push(scheduleDigests(operator, digestAt, warn));
  else if (digestAt) warn('LNTQ_DIGEST_AT is set but LNTQ_WEBHOOK_URL is not, so no digest is posted.');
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
