import type { Transaction } from '../client.js';

/** What happened, and to which row. It is sent as JSON. */
export interface Event {
  topic: 'runSubmitted' | 'regressionChanged' | 'triageChanged';
  suiteId: number;
  id: number;
}

/** Tells every process of these rows, if the transaction commits. */
export async function publish(
  tx: Transaction,
  topic: Event['topic'],
  suiteId: number,
  ids: readonly number[],
): Promise<void> {
  if (ids.length === 0) return;
  const payloads = ids.map((id) => JSON.stringify({ topic, suiteId, id } satisfies Event));
  await tx.$executeRaw`SELECT pg_notify(${tx.installation.eventChannel}, payload) FROM unnest(${payloads}::text[]) AS payload`;
}
