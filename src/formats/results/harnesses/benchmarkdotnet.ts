import type { Adapter } from '../adapter.js';
import { type Collector, FAIL, type Sample } from '../collector.js';
import {
  asEntries,
  asName,
  asNumber,
  asObject,
  hasEntryWith,
  type JsonObject,
  member,
  numberIn,
} from '../reading/json-values.js';
import { timeSamples } from '../figures/rounds.js';
import { addRows } from '../reading/rows.js';

const REPEATS_MEMORY = /^(?:Gen\dCollects|Allocated Memory)$/;

export const benchmarkDotNet: Adapter<unknown> = {
  format: 'BenchmarkDotNet JSON',
  recognises: (document) => hasEntryWith(member(document, 'Benchmarks'), 'Statistics', 'MethodTitle'),
  read(document, results) {
    const rows = asEntries(member(document, 'Benchmarks'), 'Benchmarks').map(([entry, where]) => {
      const name = nameOf(entry, where);
      // A benchmark that threw has no statistics.
      const samples =
        entry.Statistics == null ? [{ execution_status: FAIL }] : readSamples(entry, where, results);
      return { name, longName: `${name}/${jobOf(entry)}`, samples };
    });
    addRows(rows, results);
  },
};

/** Old versions have no FullName. */
function nameOf(entry: JsonObject, where: string): string {
  if (entry.FullName != null) return asName(entry.FullName, `${where}.FullName`);
  const path = [entry.Namespace, entry.Type].filter((step) => typeof step === 'string' && step !== '');
  const parameters = typeof entry.Parameters === 'string' && entry.Parameters ? `(${entry.Parameters})` : '';
  return [...path, asName(entry.Method, `${where}.Method`)].join('.') + parameters;
}

/** The job's name and settings, and then the parameters. A job with no name gets one that may change. */
function jobOf({ DisplayInfo: info }: JsonObject): string {
  return typeof info === 'string' ? info.replace(/^.*?: /, '').replace(/^Job-[A-Z]{6}/, 'Job') : '';
}

function readSamples(entry: JsonObject, where: string, results: Collector): Sample[] {
  const {
    OriginalValues: rounds,
    Min: min,
    Max: max,
    Median,
    Mean,
  } = asObject(entry.Statistics, `${where}.Statistics`);
  const typical = asNumber(Median ?? Mean, `${where}.Statistics.Median`);
  const [first, ...others] = timeSamples({ rounds, min, max, typical }, -9);
  const sample = { ...first, ...readMemory(entry.Memory, results) };
  for (const [{ Value, Descriptor }, path] of asEntries(entry.Metrics ?? [], `${where}.Metrics`)) {
    const { Id, Unit, TheGreaterTheBetter } = asObject(Descriptor, `${path}.Descriptor`);
    const id = asName(Id, `${path}.Descriptor.Id`);
    if (REPEATS_MEMORY.test(id)) continue;
    const unit = typeof Unit === 'string' && Unit !== '' ? Unit : null;
    const value = numberIn(Value);
    if (value === undefined) results.leaveOut(id);
    else if (id === 'InstructionRetired') sample.instructions = value;
    else if (id === 'TotalCycles') sample.cycles = value;
    else sample[results.ownMetric(id, unit, TheGreaterTheBetter === true)] = value;
  }
  return [sample, ...others];
}

function readMemory(memory: unknown, results: Collector): Sample {
  const [bytes, operations] = [
    numberIn(member(memory, 'BytesAllocatedPerOperation')),
    numberIn(member(memory, 'TotalOperations')),
  ];
  const sample: Sample = { mem_bytes: bytes };
  for (const generation of ['Gen0', 'Gen1', 'Gen2']) {
    const count = numberIn(member(memory, `${generation}Collections`));
    if (count === undefined || operations === undefined || operations <= 0) continue;
    const metric = results.ownMetric(`${generation}Collects`, 'collections in 1,000 operations', false);
    sample[metric] = (count / operations) * 1000;
  }
  return sample;
}
