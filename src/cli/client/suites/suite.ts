import { type Command, InvalidArgumentError, Option } from 'commander';
import type { TestResult } from '../../../formats/report/report.js';
import type { MetricDefinition, SuiteDefinition } from '../../../formats/suite/definition.js';

/** Gives the definition to read a file by, from the name of the suite that the file itself gives, if any. */
export type SuiteFor = (named: string | undefined) => Promise<SuiteDefinition>;

export const DEFAULT_SUITE = 'nts';
export const DEFAULT_ORDER_FIELD = 'llvm_project_revision';

/** For messages, which other commands print too. */
export const CREATE_FLAG = '--create, on submit or ci,';

/** Both names of the flag set `testsuite`. An option can have only two spellings, so there are two options. */
export function addSuiteOption(command: Command, description: string): Command {
  const option = new Option('-s, --suite <name>', description).argParser(readSuiteName);
  return command
    .addOption(Object.assign(option, { attributeName: () => 'testsuite' }))
    .option('--testsuite <name>', "LNT's name for --suite", readSuiteName);
}

function readSuiteName(text: string): string {
  if (/^[a-z]\w*$/i.test(text)) return text;
  throw new InvalidArgumentError("A suite's name is a letter followed by letters, digits and underscores.");
}

export function orderFieldsOf(suite: SuiteDefinition): string[] {
  return suite.run_fields.filter(({ order }) => order).map(({ name }) => name);
}

export function firstOrderField(suite: SuiteDefinition): string {
  return orderFieldsOf(suite)[0] ?? DEFAULT_ORDER_FIELD;
}

/** The Real metrics that any of the tests measured, or failed to, which may leave only a status. */
export function metricsIn(suite: SuiteDefinition, tests: readonly TestResult[]): MetricDefinition[] {
  return suite.metrics.filter(
    ({ type, name, status_field: status }) =>
      type === 'Real' &&
      tests.some(({ metrics }) => metrics.has(name) || (status && metrics.get(status)?.some(Boolean))),
  );
}

/** A key for each series that a test adds to. */
export function seriesOf(suite: SuiteDefinition, test: TestResult): string[] {
  return metricsIn(suite, [test]).map(({ name }) => seriesKey(name, test.name));
}

export const seriesKey = (metric: string, test: string): string => `${metric} ${test}`;
