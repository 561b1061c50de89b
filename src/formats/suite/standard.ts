// The metrics that harnesses' figures go to, and a suite of them for results that have no other.
import type { MetricDefinition, SuiteDefinition } from './definition.js';

export const METRIC_DEFAULTS: Omit<MetricDefinition, 'name' | 'display_name' | 'status_field'> = {
  type: 'Real',
  unit: null,
  unit_abbrev: null,
  bigger_is_better: false,
  ignore_same_hash: false,
  aliases: [],
  min_change: 0.01,
  detect: true,
};

export const ORDER_FIELD = 'commit';

const SECONDS = { unit: 'seconds', unit_abbrev: 's' };
const BYTES = { unit: 'bytes', unit_abbrev: 'B' };
const OF_A_RUN = { ignore_same_hash: true, status_field: 'execution_status' };

const METRICS: (Pick<MetricDefinition, 'name' | 'display_name'> & Partial<MetricDefinition>)[] = [
  { name: 'execution_time', display_name: 'Execution Time', ...SECONDS, ...OF_A_RUN, aliases: ['exec'] },
  {
    name: 'compile_time',
    display_name: 'Compile Time',
    ...SECONDS,
    aliases: ['compile'],
    status_field: 'compile_status',
  },
  { name: 'score', display_name: 'Score', bigger_is_better: true, ignore_same_hash: true },
  { name: 'mem_bytes', display_name: 'Memory Use', ...BYTES, aliases: ['mem'] },
  { name: 'code_size', display_name: 'Code Size', ...BYTES, aliases: ['size'] },
  { name: 'allocations', display_name: 'Allocations' },
  { name: 'instructions', display_name: 'Instructions' },
  { name: 'cycles', display_name: 'Cycles' },
  {
    name: 'bytes_per_second',
    display_name: 'Throughput',
    unit: 'bytes a second',
    unit_abbrev: 'B/s',
    bigger_is_better: true,
  },
  { name: 'execution_status', display_name: 'Execution Status', type: 'Status' },
  { name: 'compile_status', display_name: 'Compile Status', type: 'Status', aliases: ['compilation_status'] },
  { name: 'hash_status', display_name: 'Hash Status', type: 'Status' },
  { name: 'hash', display_name: 'Binary Hash', type: 'Hash', status_field: 'hash_status' },
];

export function standardSuite(name: string): SuiteDefinition {
  return {
    format_version: '2',
    name,
    main_branch: null,
    repository: null,
    metrics: METRICS.map((metric) => ({ ...METRIC_DEFAULTS, status_field: null, ...metric })),
    run_fields: [{ name: ORDER_FIELD, display_name: 'Commit', order: true, sort: 'value' }],
    machine_fields: [],
  };
}
