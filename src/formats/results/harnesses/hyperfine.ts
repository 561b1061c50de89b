import { unexpected } from '../../messages.js';
import type { Adapter } from '../adapter.js';
import { type Collector, FAIL, PASS } from '../collector.js';
import {
  asEntries,
  asList,
  asName,
  asNumber,
  hasEntryWith,
  type JsonObject,
  member,
  parameterSuffix,
} from '../reading/json-values.js';
import { varyingKeys } from '../reading/varying.js';

export const hyperfine: Adapter<unknown> = {
  format: 'hyperfine JSON',
  recognises: (document) => hasEntryWith(member(document, 'results'), 'command'),
  read(document, results) {
    const rows = asEntries(member(document, 'results'), 'results').map(([entry, where]) => ({
      entry,
      where,
      command: asName(entry.command, `${where}.command`),
      parameters: parameterSuffix(entry.parameters, `${where}.parameters`),
    }));
    // A parameter that only --prepare or --setup uses does not show in the command.
    const alike = varyingKeys(rows.map((row) => [row.command, row.parameters]));
    for (const { entry, where, command, parameters } of rows) {
      readRuns(alike.has(command) ? command + parameters : command, entry, where, results);
    }
  },
};

function readRuns(name: string, entry: JsonObject, where: string, results: Collector): void {
  const times = asList(entry.times, `${where}.times`);
  // A run that a signal ended has null for its code.
  const codes = asList(entry.exit_codes ?? [], `${where}.exit_codes`).map((code, run) =>
    code === null ? null : asNumber(code, `${where}.exit_codes[${run}]`),
  );
  const failed = codes.some((code) => code !== 0);
  if (failed && codes.length !== times.length) {
    throw unexpected(`The length of ${where}.exit_codes`, codes.length, `${times.length}, one for each time`);
  }
  if (failed) results.warnOf('Runs that did not exit with 0 count as failed', name);
  if (times.length === 0) results.skip(name);
  const memory = asList(entry.memory_usage_byte ?? [], `${where}.memory_usage_byte`);
  results.claim(name);
  for (const [run, time] of times.entries()) {
    const status = codes[run] === 0 ? PASS : FAIL;
    results.addSample(name, {
      execution_time: asNumber(time, `${where}.times[${run}]`),
      execution_status: failed ? status : undefined,
      mem_bytes: typeof memory[run] === 'number' ? memory[run] : undefined,
    });
  }
  // It keeps only the means of these.
  for (const [key, measure] of Object.entries({ user: 'user_time', system: 'sys_time' })) {
    const mean = entry[key];
    if (typeof mean === 'number') results.addValue(name, results.ownMetric(measure, 'seconds'), mean);
  }
}
