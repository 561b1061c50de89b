import { nth } from '../../../stats/descriptive.js';
import { forEachPaced } from '../../../api/pace.js';
import type { Summary } from './pack.js';

/** One test's values over some stops, leaving out those at which it has none. The arrays line up. */
export interface Series {
  values: Float64Array;
  /** Which stop each value is from. */
  stops: Uint16Array;
  /** Which run each is from, numbered from 0 over all the stops. */
  runs: Uint32Array;
  hashes: Uint32Array;
}

const bytesOf = (array: Int32Array): Buffer => Buffer.from(array.buffer, array.byteOffset, array.byteLength);

/** Like a map, but each series is made when it is asked for, since there can be a million. */
export interface SeriesByTest extends Pick<Map<number, Series>, 'get' | 'has'> {
  testIds: readonly number[];
  runCount: number;
  /** Frees their memory, after which none may be used. */
  release: () => void;
}

/** Turns summaries, one for each stop, into series by test id. The summaries are used up. */
export async function seriesOf(summaries: readonly Summary[]): Promise<SeriesByTest> {
  const rows = rowsFor(summaries);
  const rowsAtStops: Int32Array[] = [];
  for (const [stop, { testIds }] of summaries.entries()) {
    // A stop usually has the same tests as the one before, which spares looking each one up.
    const [previous, previousRows] = [summaries[stop - 1]?.testIds, rowsAtStops.at(-1)];
    const isSame = previous && previousRows && bytesOf(previous).equals(bytesOf(testIds));
    const found = isSame ? previousRows : new Int32Array(testIds.length);
    rowsAtStops.push(found);
    if (isSame) continue;
    await forEachPaced(testIds.entries(), ([i, id]) => (found[i] = rows.of(id) ?? rows.add(id)));
  }

  // Rows of three tables, since thousands of small arrays would be slow to make.
  const size = rows.testIds.length * summaries.length;
  const all = { values: new Float64Array(size), runs: new Uint32Array(size), hashes: new Uint32Array(size) };
  const lengths = new Uint16Array(rows.testIds.length);
  /** Each run's stop. */
  const runs: number[] = [];
  await forEachPaced(summaries.entries(), ([stop, { medians, hashes, shards }]) => {
    const runOfShard: number[] = [];
    rowsAtStops[stop]?.forEach((row, i) => {
      const length = lengths[row] ?? 0;
      const cell = row * summaries.length + length;
      lengths[row] = length + 1;
      all.values[cell] = medians[i] ?? NaN;
      all.runs[cell] = runOfShard[shards.length && (shards[i] ?? 0)] ??= runs.push(stop) - 1;
      all.hashes[cell] = hashes[i] ?? 0;
    });
  });
  release(summaries.map(({ medians }) => medians));

  function get(testId: number): Series | undefined {
    const row = rows.of(testId);
    if (row === undefined) return undefined;
    const [from, to] = [row * summaries.length, row * summaries.length + nth(lengths, row)];
    const stops = new Uint16Array(to - from);
    for (let i = from; i < to; i++) stops[i - from] = runs[all.runs[i] ?? 0] ?? 0;
    return {
      values: all.values.subarray(from, to),
      stops,
      runs: all.runs.subarray(from, to),
      hashes: all.hashes.subarray(from, to),
    };
  }
  return {
    get,
    has: (testId) => rows.of(testId) !== undefined,
    testIds: rows.testIds,
    runCount: runs.length,
    release: () => {
      release(Object.values(all));
    },
  };
}

/** Left alone, these would pile up until a full collection, and glibc would keep all of that for good. */
function release(arrays: readonly ArrayBufferView[]): void {
  structuredClone(null, { transfer: arrays.map(({ buffer }) => buffer as ArrayBuffer) });
}

interface Rows {
  testIds: number[];
  of: (testId: number) => number | undefined;
  add: (testId: number) => number;
}

/** Numbers the tests. Not in a Map, which holds up the server as it grows towards a million. */
function rowsFor(summaries: readonly Summary[]): Rows {
  const ends = summaries.flatMap(({ testIds }) => [...testIds.subarray(0, 1), ...testIds.subarray(-1)]);
  const lowest = Math.min(...ends);
  const table = new Int32Array(Math.max(0, Math.max(...ends) - lowest + 1));
  const testIds: number[] = [];
  return {
    testIds,
    of(testId) {
      const count = table[testId - lowest];
      return count ? count - 1 : undefined;
    },
    add: (testId) => (table[testId - lowest] = testIds.push(testId)) - 1,
  };
}
