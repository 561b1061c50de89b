import { setImmediate } from 'node:timers/promises';

// A request waits for the rest of a slice after each of its statements, and a submission has many.
const SLICE_MS = 0.5;

// Shared, so that loops that follow one another do not add up to a long slice.
let deadline = 0;

/** Loops over many items in slices, and lets the requests that are waiting go first after each. */
export async function forEachPaced<Item>(items: Iterable<Item>, work: (item: Item) => void): Promise<void> {
  for (const item of items) {
    work(item);
    if (performance.now() < deadline) continue;
    await setImmediate();
    deadline = performance.now() + SLICE_MS;
  }
}

/** Runs work that pauses often, in the same slices, and gives its result. */
export async function runPaced<Result>(work: Generator<void, Result>): Promise<Result> {
  let result!: Result;
  function* pauses(): Generator<void> {
    result = yield* work;
  }
  await forEachPaced(pauses(), () => undefined);
  return result;
}
