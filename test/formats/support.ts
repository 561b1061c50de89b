import { FormatError } from '../../src/formats/format-error.js';
import { readReport, type Report } from '../../src/formats/report/report.js';
import { readSuiteDefinition } from '../../src/formats/suite/definition.js';

export const NOW = new Date('2026-02-03T04:05:06Z');
export const SEEDED = { seed: 7, numRuns: 300 };

export const suite = readSuiteDefinition({
  format_version: '2',
  name: 'demo',
  metrics: [
    { name: 'time', aliases: ['t'] },
    { name: 'size' },
    { name: 'time_status', type: 'Status' },
    { name: 'hash', type: 'Hash' },
    { name: 'build_id', type: 'Hash' },
  ],
  run_fields: [{ name: 'rev', order: true }, { name: 'branch' }],
});

export function documentWith(overrides: Record<string, unknown> = {}): Record<string, unknown> {
  return { format_version: '2', machine: { name: 'm' }, run: { rev: '1' }, tests: [], ...overrides };
}

export function read(overrides: Record<string, unknown> = {}): Report {
  return readReport(documentWith(overrides), suite, NOW);
}

/** The FormatError that an action must throw. */
export function refusal(action: () => unknown): FormatError {
  const error = attempt(action);
  if (error instanceof FormatError) return error;
  throw new Error('Expected a FormatError');
}

/** The result or the FormatError of an action. Any other error is a bug, and escapes. */
export function attempt<Result>(action: () => Result): Result | FormatError {
  try {
    return action();
  } catch (error) {
    if (error instanceof FormatError) return error;
    throw error;
  }
}
