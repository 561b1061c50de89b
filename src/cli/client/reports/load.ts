import { readTests } from '../../../formats/report/tests.js';
import { writeReport } from '../../../formats/report/write.js';
import { withMetrics } from '../../../formats/suite/metrics.js';
import { Warnings } from '../../../formats/report/warnings.js';
import { CommandError, isUsersMistake } from '../../terminal/errors.js';
import { type HistorySource, isHistory, readSourceOrHistory } from '../history/read.js';
import { labelOf } from './files.js';
import { countOf, printFailure, printMessage, printWarning } from '../../terminal/output.js';
import type { Placement } from './placement.js';
import { ServerError } from '../remote/server-error.js';
import type { Source } from './source.js';
import type { SuiteFor } from '../suites/suite.js';
import { fit, type Fitted } from './fit.js';

export interface FileReport extends Fitted {
  /** The file or files that it came from. */
  label: string;
  /** The order only stands in for what was measured, as a pull request's head does for its merge commit. */
  mayBeOtherCode?: boolean;
}

interface LoadOptions {
  /** Keeps every metric, in a suite that is still to be given those that it lacks. */
  create?: boolean;
  onFailure?: (failure: string) => void;
  /** Takes a file that holds many runs. */
  onHistory?: (label: string, source: HistorySource) => Promise<void>;
}

type ReadFile = FileReport & { source: Source };

/**
 * Gives each report file as it is read, and last all text results and harness output as one report, since
 * they share a machine and an order. Prints progress and warnings. A bad file is reported and left out.
 */
export async function* reportsIn(
  paths: readonly string[],
  suiteFor: SuiteFor,
  placement: Placement,
  options: LoadOptions = {},
): AsyncGenerator<FileReport> {
  const distinct = [...new Set(paths)];
  const results: ReadFile[] = [];
  for (const [index, path] of distinct.entries()) {
    if (distinct.length > 1) printMessage(`[${index + 1}/${distinct.length}] ${labelOf(path)}`);
    const file = await readOrReport(path, suiteFor, placement, options);
    if (file?.source.kind === 'results') results.push(file);
    else if (file) yield file;
  }
  const [first] = results;
  if (first) yield results.length === 1 ? first : combine(first, results);
}

async function readOrReport(
  path: string,
  suiteFor: SuiteFor,
  placement: Placement,
  { create, onFailure = printFailure, onHistory = refuseHistory }: LoadOptions,
): Promise<ReadFile | undefined> {
  const label = labelOf(path);
  try {
    const source = await readSourceOrHistory(path);
    if (isHistory(source)) {
      await onHistory(label, source);
      return undefined;
    }
    const fitted = await fit(source, await suiteFor(source.suite), placement, create);
    for (const warning of fitted.report.warnings) printWarning(`${label}: ${warning}`);
    return { label, source, ...fitted };
  } catch (error) {
    // Short of an unknown suite, a server that gives no definition would fail every file alike.
    if (!isUsersMistake(error) || (error instanceof ServerError && error.status !== 404)) throw error;
    onFailure(`${label}: ${error.message}`);
    return undefined;
  }
}

function refuseHistory(_label: string, { format }: Source): never {
  throw new CommandError(`This is a whole ${format}, and not one run's results; 'lntq submit' stores it`);
}

function combine({ label, report, suite: first }: ReadFile, files: ReadFile[]): FileReport {
  const suite = files.reduce((all, file) => withMetrics(all, file.suite.metrics), first);
  const entries = files.flatMap((file) => writeReport(file.report, file.suite).tests);
  const tests = readTests(entries, suite, new Warnings());
  const repeats = files.reduce((sum, file) => sum + file.report.tests.length, 0) - tests.length;
  if (repeats > 0) {
    printWarning(`The files repeat ${countOf(repeats, 'test name')}; such values are kept as repetitions`);
  }
  return {
    label: `${label} and ${countOf(files.length - 1, 'more file')}`,
    suite,
    report: { ...report, tests, warnings: files.flatMap((file) => file.report.warnings) },
    lostFailures: files.find((file) => file.lostFailures)?.lostFailures,
  };
}
