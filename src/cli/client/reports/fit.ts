// Holding a file against a suite that may lack some of its metrics.
import { quote } from '../../../formats/format-error.js';
import type { Report, TestResult } from '../../../formats/report/report.js';
import { textResults } from '../../../formats/results/text-results.js';
import type { SuiteDefinition } from '../../../formats/suite/definition.js';
import { findMetric } from '../../../formats/suite/metrics.js';
import { isJsonObject } from '../../../formats/syntax/json/read.js';
import { CommandError, isUsersMistake } from '../../terminal/errors.js';
import { isNamedAsHash, withMetricsOf } from '../suites/inferred.js';
import { CREATE_FLAG, DEFAULT_ORDER_FIELD, firstOrderField } from '../suites/suite.js';
import type { Placement } from './placement.js';
import type { Source } from './source.js';
import { toReport } from './to-report.js';

const MOST_LISTED = 20;

export interface Fitted {
  /** With `--create`, the suite as it must become. */
  suite: SuiteDefinition;
  report: Report;
  /** Says which tests failed, if the suite has no status to record that in. */
  lostFailures?: string;
}

export class NothingFits extends CommandError {}

export const isHarnessOutput = ({ kind, format }: Source): boolean =>
  kind === 'results' && format !== textResults.format;

/** A harness chooses its own metrics, so those that the suite lacks are skipped. A person's may be misspelt. */
export async function fit(
  source: Source,
  known: SuiteDefinition,
  placement: Placement,
  create = false,
): Promise<Fitted> {
  if (!create && !isHarnessOutput(source))
    return { suite: known, report: await toReport(source, known, placement).catch(nameTheFlag) };
  if (create) refuseOtherOrderField(source, known, placement);
  const suite = withoutStrayText(withMetricsOf(source, known), known);
  const whole = { suite, report: await toReport(source, suite, placement) };
  return create ? whole : within(known, whole);
}

function nameTheFlag(error: unknown): never {
  if (isUsersMistake(error) && / has the unknown metrics? /.test(error.message))
    error.message += `. ${CREATE_FLAG} adds what a suite lacks`;
  throw error;
}

/** Reports of many revisions would otherwise all be stored at git's HEAD. */
function refuseOtherOrderField(
  { document: { run } }: Source,
  suite: SuiteDefinition,
  { order }: Placement,
): void {
  const field = firstOrderField(suite);
  if (order !== undefined || !isJsonObject(run) || field in run || !(DEFAULT_ORDER_FIELD in run)) return;
  throw new CommandError(
    `The report's order is in ${quote(DEFAULT_ORDER_FIELD)}, but the order field of suite ${quote(suite.name)} is ${quote(field)}; rename that key, or give --order`,
  );
}

/** A value such as `12ms` is to be refused, and not to make a metric that holds text. */
function withoutStrayText(suite: SuiteDefinition, known: SuiteDefinition): SuiteDefinition {
  const metrics = suite.metrics.map((metric) =>
    metric.type === 'Hash' && !isNamedAsHash(metric.name) && !findMetric(known, metric.name)
      ? { ...metric, type: 'Real' as const }
      : metric,
  );
  return { ...suite, metrics };
}

/** Leaves out, with a warning, the metrics that `known` lacks. It refuses to leave nothing. */
export function within(known: SuiteDefinition, { suite, report }: Fitted): Fitted {
  const skipped = suite.metrics.filter(
    ({ name }) => !findMetric(known, name) && report.tests.some(({ metrics }) => metrics.has(name)),
  );
  if (skipped.length === 0) return { suite: known, report };
  const [metrics, them] = skipped.length > 1 ? ['metrics', 'them'] : ['metric', 'it'];
  const lack = `Suite ${quote(known.name)} lacks the ${metrics} ${skipped.map(({ name }) => quote(name)).join(', ')}`;
  const cure = `${CREATE_FLAG} adds ${them}`;
  const tests = report.tests.flatMap((test) => testWithin(known, suite, test));
  if (tests.length === 0)
    throw new NothingFits([`${lack}, and the file has no other; ${cure}`, ...report.warnings].join('. '));

  const warnings = [...report.warnings, `${lack}, so those values are skipped; ${cure}`];
  const failed = report.tests.filter((test) =>
    skipped.some(({ name, type }) => type === 'Status' && test.metrics.get(name)?.some(Boolean)),
  );
  if (failed.length === 0) return { suite: known, report: { ...report, tests, warnings } };
  const names = failed.slice(0, MOST_LISTED).map(({ name }) => quote(name));
  const more = failed.length > MOST_LISTED ? ` and ${failed.length - MOST_LISTED} more` : '';
  const lostFailures = `The suite has no status in which to record that ${names.join(', ')}${more} failed`;
  warnings.push(`${lostFailures}, so what failed is left out`);
  return { suite: known, report: { ...report, tests, warnings }, lostFailures };
}

/** Without its status, a value of a sample that failed would count as a pass. */
function testWithin(known: SuiteDefinition, whole: SuiteDefinition, test: TestResult): TestResult[] {
  const metrics: TestResult['metrics'] = new Map();
  let sampleCount = 0;
  for (const [name, values] of test.metrics) {
    if (!findMetric(known, name)) continue;
    const status = findMetric(whole, name)?.status_field ?? '';
    const failures = findMetric(known, status) ? undefined : test.metrics.get(status);
    const kept = values.map((value, sample) => (failures?.[sample] ? null : value));
    while (kept.at(-1) === null) kept.pop();
    if (kept.length > 0) metrics.set(name, kept);
    sampleCount = Math.max(sampleCount, kept.length);
  }
  return sampleCount > 0 ? [{ ...test, metrics, sampleCount }] : [];
}
