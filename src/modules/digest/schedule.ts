import type { Context } from '../../api/context.js';
import { addJob } from '../../db/jobs/queue.js';
import { onlyRow } from '../../db/sql.js';
import { comesBetween, type DailyTime } from './daily-time.js';
import { dayBefore } from './service.js';

const MINUTE_MS = 60_000;

/** Queues each suite's digest if the time has come since the last. The row's lock lets only one process do so. */
function queueIfDue({ db }: Context, at: DailyTime): Promise<void> {
  return db.transaction(async (tx) => {
    await tx.$executeRaw`INSERT INTO digest_clock (id, turned_at) VALUES (1, now()) ON CONFLICT DO NOTHING`;
    const { last, now } = onlyRow(
      await tx.$queryRaw<
        { last: Date; now: Date }[]
      >`SELECT turned_at AS last, now() FROM digest_clock FOR UPDATE`,
    );
    if (!comesBetween(at, last, now)) return;
    await tx.digestClock.updateMany({ data: { turnedAt: now } });
    // After an outage, one digest covers all the time that was missed.
    const afterTime = (last < dayBefore(now) ? last : dayBefore(now)).toISOString();
    for (const { id } of await tx.suite.findMany({ select: { id: true }, orderBy: { name: 'asc' } }))
      await addJob(tx, 'digest', { suiteId: id, afterTime });
  });
}

/** Looks at the clock now and just after each minute begins, until the function that it gives is called. */
export function scheduleDigests(
  context: Context,
  at: DailyTime,
  warn: (message: string) => void,
): () => Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  let looking: Promise<void>;
  function look(): void {
    timer = setTimeout(look, MINUTE_MS - (Date.now() % MINUTE_MS) + 1000);
    looking = queueIfDue(context, at).catch((error: unknown) => {
      warn(`Cannot queue the daily digest: ${String(error)}`);
    });
  }
  look();
  return () => {
    clearTimeout(timer);
    return looking;
  };
}
