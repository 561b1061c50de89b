// A task's result, which Vitest's benchmarks have too.
import { isJsonObject } from '../../../syntax/json/read.js';
import { FAIL, type Sample } from '../../collector.js';
import { asNumber, type JsonObject } from '../../reading/json-values.js';
import { timeSamples } from '../../figures/rounds.js';

/** No samples if the task did not run. Its times are milliseconds, and its throughput only repeats them. */
export function taskSamples(result: JsonObject, where: string): Sample[] {
  if (result.error != null || result.state === 'errored') return [{ execution_status: FAIL }];
  // Version 2 has no `latency`, and no median but the one that Vitest adds.
  const [times, path] = isJsonObject(result.latency) ? [result.latency, `${where}.latency`] : [result, where];
  const key = ['p50', 'median', 'mean', 'period'].find((each) => times[each] != null);
  if (key === undefined || times.sampleCount === 0) return [];
  const typical = asNumber(times[key], `${path}.${key}`);
  return timeSamples({ rounds: times.samples, min: times.min, max: times.max, typical }, -3);
}
