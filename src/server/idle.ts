import { Session } from 'node:inspector/promises';
import { performance } from 'node:perf_hooks';
import { getHeapStatistics } from 'node:v8';

const QUIET_MS = 10_000;
const MAX_BUSY_SHARE = 0.02;
const WORTH_FREEING_BYTES = 24 * 2 ** 20;

const heapBytes = (): number => getHeapStatistics().total_physical_size;

/** V8 keeps a busy spell's heap for minutes, since it collects only when something is allocated. */
export function shrinkWhenIdle(): void {
  let activity = performance.eventLoopUtilization();
  let smallest = 0;
  setInterval(() => {
    const isIdle = performance.eventLoopUtilization(activity).utilization < MAX_BUSY_SHARE;
    activity = performance.eventLoopUtilization();
    if (isIdle && heapBytes() > smallest + WORTH_FREEING_BYTES)
      void collect().then(() => (smallest = heapBytes()));
  }, QUIET_MS).unref();
}

/** Through a session within the process, which opens no port. Node has no other call that gives pages back. */
async function collect(): Promise<void> {
  const session = new Session();
  session.connect();
  await session.post('HeapProfiler.collectGarbage');
  // From within the reply, it would wait for itself.
  setImmediate(() => {
    session.disconnect();
  });
}
