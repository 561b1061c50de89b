// Local files as one side of a comparison.
import { quote } from '../../../formats/format-error.js';
import type { TestResult } from '../../../formats/report/report.js';
import { writeReport } from '../../../formats/report/write.js';
import type { SuiteDefinition } from '../../../formats/suite/definition.js';
import { CommandError } from '../../terminal/errors.js';
import type { Server } from '../remote/options.js';
import { samplesOf } from '../remote/routes.js';
import { type FileReport, reportsIn } from '../reports/load.js';
import type { Placement } from '../reports/placement.js';
import {
  CREATE_FLAG,
  metricsIn,
  orderFieldsOf,
  seriesKey,
  seriesOf,
  type SuiteFor,
} from '../suites/suite.js';
import type { Baseline } from './baseline.js';
import type { Comparison } from './comparison.js';
import { type GateOptions, metricsOf } from './options.js';
import { compareAll } from './run.js';

/** A report must have an order, which a comparison does not look at. */
export const NO_ORDER = 'candidate';

export interface Candidate {
  files: FileReport[];
  suite: SuiteDefinition;
  machine: string;
  tests: TestResult[];
}

export async function readCandidate(
  paths: readonly string[],
  suiteFor: SuiteFor,
  placement: Placement,
  create = false,
): Promise<Candidate> {
  // A gate must not pass on the other files.
  const refuse = (failure: string): never => {
    throw new CommandError(`${failure}. Nothing was compared`);
  };
  const files: FileReport[] = [];
  for await (const file of reportsIn(paths, suiteFor, placement, { create, onFailure: refuse }))
    files.push(file);
  return {
    files,
    suite: await suiteFor(onlyOne('suite', files, (file) => file.suite.name)),
    machine: onlyOne('machine', files, (file) => file.report.machine.name),
    tests: files.flatMap(({ report }) => report.tests),
  };
}

export function onlyOne(what: string, files: FileReport[], nameOf: (file: FileReport) => string): string {
  const names = [...new Set(files.map(nameOf))];
  if (names[0] !== undefined && names.length === 1) return names[0];
  throw new CommandError(`The files must be for one ${what}, and name ${names.map(quote).join(', ')}`);
}

/** Compares the metrics that are named or present. If missing tests fail, it also looks for metrics that were lost. */
export async function compareCandidate(
  server: Server,
  candidate: Candidate,
  baseline: Baseline,
  options: GateOptions,
): Promise<Comparison[]> {
  const { suite, machine, files, tests } = candidate;
  const lost = files.find((file) => file.lostFailures)?.lostFailures;
  if (lost) throw new CommandError(`${lost}, so nothing was compared; ${CREATE_FLAG} adds one`);
  const report = {
    format_version: '2',
    machine: { name: machine },
    run: Object.fromEntries(orderFieldsOf(suite).map((field) => [field, NO_ORDER])),
    tests: files.flatMap(entriesOf),
  };
  const sides = { baseline, candidate: { report } };
  const [all, present] = [metricsOf(suite, options), metricsIn(suite, tests)];
  const failsIfMissing = options.failOn?.includes('removed');
  if (options.metric ?? (failsIfMissing && present.length === 0))
    return compareAll(server, suite, all, sides, options);
  if (present.length === 0) throw new CommandError('The files have no value of a Real metric to compare');

  const comparisons = await compareAll(server, suite, present, sides, options);
  const earlier = failsIfMissing && whereJobLastRan(baseline, comparisons);
  if (earlier) return compareCandidate(server, candidate, earlier, options);
  const absent = all.filter((metric) => !present.includes(metric));
  if (!failsIfMissing || absent.length === 0) return comparisons;
  const expected = await resultsOfSameJob(server, candidate, comparisons);
  const gone = absent.filter(({ name }) => expected.has(name));
  return [...comparisons, ...(await compareAll(server, suite, gone, sides, options))];
}

/**
 * If only other jobs have results at the baseline's order, no test could be found missing there. This gives the
 * ancestors from the nearest one that filled a gap.
 */
function whereJobLastRan(
  { machine, ancestors = [] }: Baseline,
  comparisons: Comparison[],
): Baseline | undefined {
  const own = Object.values(comparisons[0]?.baseline.order ?? {});
  const used = new Set(comparisons.flatMap(({ items }) => items.map((item) => item.baseline_order)));
  const nearest = ancestors.findIndex((value) => used.has(value));
  if (nearest <= 0 || own.some((value) => used.has(value))) return undefined;
  return { machine, ancestors: ancestors.slice(nearest) };
}

function entriesOf({ report, suite }: FileReport): unknown {
  const tests = report.tests.map((test) => ({ ...test, profile: null }));
  return writeReport({ ...report, tests }, suite).tests;
}

/**
 * Each job stores a run of its own. So what is in a run that also has some of these results was this job's to measure,
 * and what is in any other run is another job's. Gives the tests of each metric.
 */
export async function resultsOfSameJob(
  server: Server,
  { suite, tests }: Candidate,
  comparisons: Comparison[],
): Promise<Map<string, Set<string>>> {
  const own = new Set(tests.flatMap((test) => seriesOf(suite, test)));
  // The files may have old names, while the server gives the present ones.
  for (const { metric, items } of comparisons)
    for (const { test, candidate } of items) if (candidate !== null) own.add(seriesKey(metric, test));
  const expected = new Map<string, Set<string>>();
  for (const uuid of comparisons[0]?.baseline.run_uuids ?? []) {
    const measured: [metric: string, test: string][] = [];
    for await (const { test, metrics } of samplesOf(server, suite, uuid))
      for (const metric of metrics) measured.push([metric, test]);
    if (!measured.some((series) => own.has(seriesKey(...series)))) continue;
    for (const [metric, test] of measured)
      expected.set(metric, (expected.get(metric) ?? new Set<string>()).add(test));
  }
  return expected;
}
