import type { Collector, Sample } from '../../collector.js';
import { standardFigure } from '../../figures/standard.js';

/** The sample for one result's values, by unit. Go prints them in this sequence: time, MB/s, custom, memory. */
export function goSample(figures: Map<string, number>, results: Collector): Sample {
  const sample: Sample = {};
  // Histories have the first unit that ends in /s as their score, even where it counts bytes.
  const scored = [...figures.keys()].find((unit) => unit.endsWith('/s'));
  for (const [unit, given] of figures) {
    const [metric, value = given] = standardFigure(given, unit) ?? [];
    if (unit === scored)
      sample.score = metric === 'bytes_per_second' || /elem\/s$/.test(unit) ? value : given;
    if (metric !== undefined && !(metric in sample) && mayHold(metric, unit, figures, scored)) {
      sample[metric] = value;
    } else if (unit !== scored) sample[results.ownMetric(unit, unit)] = given;
  }
  return sample;
}

/** A custom unit never takes the place of one of Go's own. */
function mayHold(metric: string, unit: string, figures: Map<string, number>, scored?: string): boolean {
  if (metric === 'execution_time') return unit === 'ns/op' || (unit.endsWith('/op') && !figures.has('ns/op'));
  if (metric === 'mem_bytes') return unit === 'B/op';
  if (metric === 'allocations') return unit === 'allocs/op';
  return metric !== 'score' || scored === undefined;
}
