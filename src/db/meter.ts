import { setImmediate } from 'node:timers/promises';

/** Holds one request's reads within its limits. A method throws once a limit has been passed. */
export interface Meter {
  /** Counts work that is about to be done, in values. */
  spend: (cost: number) => void;
  /** What to wait for before that work, if other requests are due a turn first. */
  turn: (effort: number) => Promise<void> | undefined;
  /** Whether any work is waiting for its turn. */
  readonly hasTurnsToCome: boolean;
  /** Counts stored data that is coming into memory. */
  countRead: (bytes: number) => void;
  /** Runs a statement once few enough of the request's others are under way. */
  admit: <Result>(statement: () => Promise<Result>) => Promise<Result>;
  /** What to call if the request is refused, to stop its statements that are under way. */
  readonly cancellers: Set<() => void>;
}

// Handing out a batch's results cannot be interrupted, so a batch must not grow without end.
const MAX_TURNS_GATHERED = 25;

/** A DataLoader's options. Its batch waits for the slices that are to come, so that slicing adds no statements. */
export function batchOptions(meter: Meter | undefined): {
  cache: false;
  batchScheduleFn: (send: () => void) => void;
} {
  async function gather(send: () => void): Promise<void> {
    for (let turns = 0; turns < MAX_TURNS_GATHERED && meter?.hasTurnsToCome; turns++) await setImmediate();
    send();
  }
  // As DataLoader does by itself, this first lets every promise that is ready run.
  const batchScheduleFn = (send: () => void): void => {
    queueMicrotask(() => {
      process.nextTick(gather, send);
    });
  };
  return { cache: false, batchScheduleFn };
}

const ITEM_EFFORT = 0.5;

/** Pays for rows or items that are about to be handled, and waits for their turn. */
export async function afford(meter: Meter | undefined, count: number): Promise<void> {
  meter?.spend(count);
  await meter?.turn(count * ITEM_EFFORT);
}
