import { unexpected } from '../../messages.js';
import { isJsonObject } from '../../syntax/json/read.js';
import type { Adapter } from '../adapter.js';
import { type Collector, FAIL, PASS, type Sample } from '../collector.js';
import { countMetricOf } from '../figures/standard.js';
import {
  asEntries,
  asList,
  asName,
  asNumber,
  asObject,
  hasEntryWith,
  type JsonObject,
  member,
  parameterSuffix,
} from '../reading/json-values.js';
import { varyingKeys } from '../reading/varying.js';

interface Run {
  sample: Sample;
  hasFailed: boolean;
}

// Version 2's measures, with the metrics that version 1's have, so that a history goes on.
const MEASURES = new Map<string, [metric: string, unit: string]>([
  ['time_wall_clock', ['execution_time', 'second']],
  ['time_user', ['user_time', 'second']],
  ['time_system', ['sys_time', 'second']],
  ['time_cpu', ['cpu_time', 'second']],
  ['memory_peak_resident', ['mem_bytes', 'byte']],
]);

export const hyperfine: Adapter<unknown> = {
  format: 'hyperfine JSON',
  recognises: (document) => hasEntryWith(member(document, 'results'), 'command'),
  read(document, results) {
    const rows = asEntries(member(document, 'results'), 'results').map(([entry, where]) => ({
      entry,
      where,
      // Version 1 writes a --command-name in place of the command.
      command:
        entry.name == null ? asName(entry.command, `${where}.command`) : asName(entry.name, `${where}.name`),
      parameters: parametersOf(entry, `${where}.parameters`),
    }));
    // A parameter that only --prepare or --setup uses does not show in the command.
    const alike = varyingKeys(rows.map((row) => [row.command, row.parameters]));
    for (const { entry, where, command, parameters } of rows) {
      const runs =
        'measurements' in entry ? readMeasurements(entry, where, results) : readTimes(entry, where, results);
      addRuns(alike.has(command) ? command + parameters : command, runs, results);
    }
  },
};

function parametersOf({ parameters }: JsonObject, where: string): string {
  const pairs = Object.entries(asObject(parameters ?? {}, where));
  return parameterSuffix(
    Object.fromEntries(pairs.map(([key, given]) => [key, member(given, 'value') ?? given])),
    where,
  );
}

function addRuns(name: string, runs: Run[], results: Collector): void {
  const failed = runs.some(({ hasFailed }) => hasFailed);
  if (failed) results.warnOf('Runs that did not exit with 0 count as failed', name);
  if (runs.length === 0) results.skip(name);
  results.claim(name);
  for (const { sample, hasFailed } of runs) {
    results.addSample(name, failed ? { ...sample, execution_status: hasFailed ? FAIL : PASS } : sample);
  }
}

/** A run that a signal ended has null for its code. */
function isFailure(code: unknown, where: string): boolean {
  return code === null || asNumber(code ?? 0, where) !== 0;
}

/** Version 1 has a list for each measure. */
function readTimes(entry: JsonObject, where: string, results: Collector): Run[] {
  const times = asList(entry.times, `${where}.times`);
  const failures = asList(entry.exit_codes ?? [], `${where}.exit_codes`).map((code, run) =>
    isFailure(code, `${where}.exit_codes[${run}]`),
  );
  if (failures.includes(true) && failures.length !== times.length) {
    throw unexpected(
      `The length of ${where}.exit_codes`,
      failures.length,
      `${times.length}, one for each time`,
    );
  }
  const memory = asList(entry.memory_usage_byte ?? [], `${where}.memory_usage_byte`);
  // It keeps only the means of these.
  const means: Sample = {};
  for (const [key, measure] of Object.entries({ user: 'user_time', system: 'sys_time' })) {
    if (entry[key] != null)
      means[results.ownMetric(measure, 'seconds')] = asNumber(entry[key], `${where}.${key}`);
  }
  return times.map((time, run) => ({
    sample: {
      execution_time: asNumber(time, `${where}.times[${run}]`),
      mem_bytes:
        memory[run] == null ? undefined : asNumber(memory[run], `${where}.memory_usage_byte[${run}]`),
      ...(run === 0 && means),
    },
    hasFailed: failures[run] === true,
  }));
}

/** Version 2 has an object for each run. */
function readMeasurements(entry: JsonObject, where: string, results: Collector): Run[] {
  return asEntries(entry.measurements, `${where}.measurements`).map(([{ exit_code: code, ...run }, path]) => {
    const sample: Sample = {};
    for (const [key, given] of Object.entries(run)) {
      if (!isJsonObject(given) || given.value == null) results.leaveOut(key);
      else
        sample[metricOf(key, given.unit, `${path}.${key}`, results)] = asNumber(
          given.value,
          `${path}.${key}.value`,
        );
    }
    return { sample, hasFailed: isFailure(code, `${path}.exit_code`) };
  });
}

function metricOf(key: string, unit: unknown, where: string, results: Collector): string {
  const [metric, expected] = MEASURES.get(key) ?? [];
  if (metric === undefined)
    return countMetricOf(key) ?? results.ownMetric(key, typeof unit === 'string' ? unit : null);
  if ((unit ?? expected) !== expected) throw unexpected(`${where}.unit`, unit, `'${expected}'`);
  return key === 'time_wall_clock' || expected === 'byte' ? metric : results.ownMetric(metric, 'seconds');
}
