import type { Adapter } from '../../adapter.js';
import { type Collector, FAIL, type Sample } from '../../collector.js';
import {
  asEntries,
  asName,
  asNumber,
  asObject,
  hasEntryWith,
  type JsonObject,
  member,
  numberIn,
  parameterSuffix,
} from '../../reading/json-values.js';
import { timeSamples } from '../../figures/rounds.js';
import { addRows } from '../../reading/rows.js';
import { shift } from '../../figures/units.js';

export const mitataJson: Adapter<unknown> = {
  format: 'mitata JSON',
  recognises: (document) =>
    hasEntryWith(member(document, 'benchmarks'), 'baseline') &&
    hasEntryWith(member(document, 'benchmarks'), 'runs', 'stats', 'error'),
  read(document, results) {
    const layout = [member(document, 'layout')].flat();
    const rows = asEntries(member(document, 'benchmarks'), 'benchmarks').flatMap(([benchmark, where]) => {
      // Before version 1, a benchmark named its group and was its own only run.
      const { group, runs } = benchmark;
      const title = runs ? member(layout[Number(group)], 'name') : group;
      const prefix =
        typeof title === 'string' && !/^(?:\$mitata_group|$)/.test(title) ? `${title.trim()}/` : '';
      const entries: [JsonObject, string][] = runs ? asEntries(runs, `${where}.runs`) : [[benchmark, where]];
      return entries.map(([run, path]) => {
        const name = prefix + asName(run.name, `${path}.name`);
        const longName = name + parameterSuffix(run.args, `${path}.args`);
        if ('error' in run && !run.stats) return { name, longName, samples: [{ execution_status: FAIL }] };
        return { name, longName, samples: readStats(run.stats, `${path}.stats`, results) };
      });
    });
    addRows(rows, results);
  },
};

function readStats(given: unknown, where: string, results: Collector): Sample[] {
  const { samples: rounds, min, max, p50, avg, heap, gc, counters } = asObject(given, where);
  const typical = asNumber(p50 ?? avg, `${where}.${p50 == null ? 'avg' : 'p50'}`);
  const [first, ...others] = timeSamples({ rounds, min, max, typical }, -9);
  const sample: Sample = { ...first, mem_bytes: averageOf(heap) };
  const collecting = averageOf(gc);
  if (collecting !== undefined) sample[results.ownMetric('gc_time', 'seconds')] = shift(collecting, -9);
  for (const [counter, figures] of Object.entries(asObject(counters ?? {}, `${where}.counters`))) {
    if (counter === 'cycles' || counter === 'instructions') sample[counter] = averageOf(figures);
    else results.leaveOut(counter);
  }
  return [sample, ...others];
}

/** It is null where no round gave a figure. */
function averageOf(figures: unknown): number | undefined {
  return numberIn(member(figures, 'avg'));
}
