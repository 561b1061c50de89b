import { z } from 'zod';
import { completeDefinition } from './rules.js';
import { completeSuite, writtenSuite } from './schema.js';
import { locateByPath, readShape } from './shape.js';

export type SuiteDefinition = {
  format_version: '2';
  name: string;
  main_branch: string | null;
  repository: string | null;
  metrics: MetricDefinition[];
  run_fields: RunFieldDefinition[];
  machine_fields: MachineFieldDefinition[];
};

export type MetricDefinition = {
  name: string;
  type: 'Real' | 'Status' | 'Hash';
  display_name: string;
  unit: string | null;
  unit_abbrev: string | null;
  bigger_is_better: boolean;
  ignore_same_hash: boolean;
  aliases: string[];
  status_field: string | null;
  min_change: number;
  detect: boolean;
};

export type RunFieldDefinition = {
  name: string;
  display_name: string;
  order: boolean;
  sort: 'value' | 'arrival';
};

export type MachineFieldDefinition = {
  name: string;
  display_name: string;
};

const EXAMPLE = {
  format_version: '2',
  name: 'storage',
  metrics: [
    { name: 'write_rate', display_name: 'Write Rate', unit: 'megabytes a second', bigger_is_better: true },
    { name: 'write_status', type: 'Status' },
  ],
  run_fields: [{ name: 'build', order: true }],
  machine_fields: [{ name: 'disk' }],
};

/** Checks a definition and fills in every default. Reading the result again changes nothing. */
export function readSuiteDefinition(document: unknown): SuiteDefinition {
  return completeDefinition(readShape(document, locateByPath), locateByPath);
}

/** The OpenAPI 3.0 schema of what `readSuiteDefinition` takes (`input`) or returns (`output`). */
export function suiteDefinitionJsonSchema(io: 'input' | 'output'): object {
  const schema = z.toJSONSchema(io === 'input' ? writtenSuite : completeSuite, { target: 'openapi-3.0', io });
  return { ...schema, example: io === 'input' ? EXAMPLE : readSuiteDefinition(EXAMPLE) };
}

/** The OpenAPI 3.0 schema of some metrics on their own. */
export function metricsJsonSchema(): object {
  const metrics = z.strictObject({ metrics: writtenSuite.shape.metrics.unwrap().unwrap() });
  const schema = z.toJSONSchema(metrics, { target: 'openapi-3.0', io: 'input' });
  return { ...schema, example: { metrics: EXAMPLE.metrics } };
}
