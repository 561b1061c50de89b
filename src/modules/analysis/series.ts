import { at } from '../../stats/descriptive.js';
import { forEachPaced } from './pace.js';
import type { Summary } from './summaries.js';

/** One test's values over some stops, leaving out those at which it has none. The three arrays line up. */
export interface Series {
  values: Float64Array;
  /** Which stop each value is from. */
  stops: Uint16Array;
  hashes: Uint32Array;
}

/** Turns summaries, one for each stop, into series by test id. */
export async function seriesOf(summaries: readonly Summary[]): Promise<Map<number, Series>> {
  const rows = new Map<number, number>();
  await forEachPaced(summaries, ({ testIds }) => {
    for (const testId of testIds) if (!rows.has(testId)) rows.set(testId, rows.size);
  });

  // Rows of three tables, since thousands of small arrays would be slow to make.
  const size = rows.size * summaries.length;
  const all = { values: new Float64Array(size), stops: new Uint16Array(size), hashes: new Uint32Array(size) };
  const lengths = new Uint16Array(rows.size);
  await forEachPaced(summaries.entries(), ([stop, { testIds, medians, hashes }]) => {
    for (let i = 0; i < testIds.length; i++) {
      const row = rows.get(at(testIds, i)) ?? 0;
      const cell = row * summaries.length + at(lengths, row);
      lengths[row] = at(lengths, row) + 1;
      all.values[cell] = at(medians, i);
      all.stops[cell] = stop;
      all.hashes[cell] = at(hashes, i);
    }
  });

  const series = new Map<number, Series>();
  await forEachPaced(rows, ([testId, row]) => {
    const [from, to] = [row * summaries.length, row * summaries.length + at(lengths, row)];
    series.set(testId, {
      values: all.values.subarray(from, to),
      stops: all.stops.subarray(from, to),
      hashes: all.hashes.subarray(from, to),
    });
  });
  return series;
}
