import { unexpected } from '../../messages.js';
import type { Adapter } from '../adapter.js';
import { type Collector, FAIL, PASS, type Sample, XFAIL } from '../collector.js';
import {
  asEntries,
  asName,
  asNumber,
  asObject,
  hasEntryWith,
  type JsonObject,
  member,
} from '../reading/json-values.js';

const METRICS = new Map([
  ['exec_time', 'execution_time'],
  ['compile_time', 'compile_time'],
  ['size..text', 'code_size'],
  ['score', 'score'],
]);
const NOT_RUN = ['UNSUPPORTED', 'SKIPPED', 'EXCLUDED', 'NOCHANGE'];
const STATUSES = new Map<string, Sample>([
  ['PASS', { execution_status: PASS }],
  ['FLAKYPASS', { execution_status: PASS }],
  ['FIXED', { execution_status: PASS }],
  ['XFAIL', { execution_status: XFAIL }],
  ['FAIL', { execution_status: FAIL }],
  ['XPASS', { execution_status: FAIL }],
  ['REGRESSED', { execution_status: FAIL }],
  ['UNRESOLVED', { execution_status: FAIL }],
  ['TIMEOUT', { execution_status: FAIL }],
  ['NOEXE', { compile_status: FAIL }],
]);

export const lit: Adapter<unknown> = {
  format: 'LLVM lit JSON',
  recognises: (document) => hasEntryWith(member(document, 'tests'), 'code'),
  read(document, results) {
    for (const [entry, where] of asEntries(member(document, 'tests'), 'tests')) {
      const name = asName(entry.name, `${where}.name`).replace(/^.*?\s::\s+/, '');
      const code = asName(entry.code, `${where}.code`);
      if (NOT_RUN.includes(code)) {
        results.skip(name);
        continue;
      }
      const status = STATUSES.get(code);
      if (!status) {
        throw unexpected(`${where}.code`, code, `one of ${[...STATUSES.keys(), ...NOT_RUN].join(', ')}`);
      }
      const metrics = asObject(entry.metrics ?? {}, `${where}.metrics`);
      if (name.includes('.test:') && 'exec_time' in metrics) {
        results.warnOf('lit gives no unit for micro-benchmarks, so these times may not be seconds', name);
      }
      results.claim(name);
      results.addSample(name, { ...readMetrics(metrics, `${where}.metrics`, results), ...status });
    }
  },
};

function readMetrics(metrics: JsonObject, where: string, results: Collector): Sample {
  const sample: Sample = {};
  for (const [key, value] of Object.entries(metrics)) {
    if (value === null) continue;
    const metric = METRICS.get(key);
    if (metric) sample[metric] = asNumber(value, `${where}.${key}`);
    else if (key !== 'hash' && typeof value === 'number') sample[results.ownMetric(key, null)] = value;
    else if (key !== 'hash') results.leaveOut(key);
    else if (typeof value === 'string') sample.hash = value;
    else throw unexpected(`${where}.hash`, value, 'a string');
  }
  return sample;
}
