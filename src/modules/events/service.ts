import { expired, requires } from '../../api/authorize.js';
import type { Context } from '../../api/context.js';
import { ApiError } from '../../api/errors.js';
import { type Loader, loaderOf } from '../../api/loader.js';
import type { Event } from '../../db/events/publish.js';
import { loadRun } from '../runs/run.js';
import { getSuite, loadSuite } from '../suites/service.js';

const MAX_WAITING = 10_000;
// A timer that is set for longer fires at once.
const MAX_TIMER_MS = 2 ** 31 - 1;

const loadRegression = loaderOf('regression', ({ db }, where) => db.prisma.regression.findMany({ where }));

export const watchRuns = requires('read', (context, suiteName: string, signal: AbortSignal) =>
  watch(context, suiteName, 'runSubmitted', loadRun, signal),
);

export const watchRegressions = requires('read', (context, suiteName: string, signal: AbortSignal) =>
  watch(context, suiteName, 'regressionChanged', loadRegression, signal),
);

export const watchTriage = requires('read', (context, suiteName: string, signal: AbortSignal) =>
  watch(context, suiteName, 'triageChanged', loadSuite, signal),
);

/** The rows of a suite's events until `signal` aborts or the key expires, each as it is when its turn comes. */
async function watch<Row>(
  context: Context,
  suiteName: string,
  topic: Event['topic'],
  load: Loader<Row>,
  signal: AbortSignal,
): Promise<AsyncIterable<Row>> {
  const suite = await getSuite(context, suiteName);
  const waiting: number[] = [];
  let hasOverflowed = false;
  let wake: (() => void) | undefined;

  signal.addEventListener('abort', () => wake?.());
  await context.db.events.listen((event) => {
    if (event.topic !== topic || event.suiteId !== suite.id) return;
    if (waiting.length < MAX_WAITING) waiting.push(event.id);
    else hasOverflowed = true;
    wake?.();
  }, signal);

  async function nextWake(): Promise<void> {
    const { expiresAt } = context.caller;
    const msLeft = (expiresAt?.getTime() ?? Infinity) - Date.now();
    if (expiresAt && msLeft <= 0) throw expired(expiresAt);
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      wake = resolve;
      timer = setTimeout(resolve, Math.min(msLeft, MAX_TIMER_MS));
    });
    clearTimeout(timer);
  }

  async function* rows(): AsyncGenerator<Row> {
    while (!signal.aborted) {
      if (hasOverflowed) throw new ApiError(503, 'The subscription fell too far behind; subscribe again');
      const id = waiting.shift();
      if (id === undefined) {
        await nextWake();
        continue;
      }
      const row = await load.orNull(context, id);
      if (row) yield row;
    }
  }
  return rows();
}
