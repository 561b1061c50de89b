import type { Collector, Sample } from '../collector.js';
import { varyingKeys } from './varying.js';

/** One benchmark of a harness that names each once. */
export interface Row {
  name: string;
  /** The name with what may tell it from others of the same name, such as its group. */
  longName?: string | undefined;
  samples: Sample[];
}

/** Benchmarks that share a name get their long names, if each has one and they differ. */
export function addRows(rows: Row[], results: Collector): void {
  const shared = varyingKeys(rows.map(({ name, longName }) => [name, longName]));
  for (const { name, longName } of rows) if (longName === undefined) shared.delete(name);
  for (const { name, longName = name, samples } of rows) {
    const test = shared.has(name) ? longName : name;
    results.claim(test);
    for (const sample of samples) results.addSample(test, sample);
  }
}
