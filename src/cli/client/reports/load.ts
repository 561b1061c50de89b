import { readTests } from '../../../formats/report/tests.js';
import type { Report } from '../../../formats/report/report.js';
import type { SuiteDefinition } from '../../../formats/suite/definition.js';
import { Warnings } from '../../../formats/report/warnings.js';
import { isUsersMistake } from '../../terminal/errors.js';
import { labelOf } from './files.js';
import { countOf, printFailure, printMessage, printWarning } from '../../terminal/output.js';
import type { Placement } from './placement.js';
import { ServerError } from '../remote/server-error.js';
import { readSource, type Source } from './source.js';
import type { SuiteFor } from '../suites/suite.js';
import { toReport } from './to-report.js';

export interface FileReport {
  /** The file or files that it came from. */
  label: string;
  suite: SuiteDefinition;
  report: Report;
  /** The order only stands in for what was measured, as a pull request's head does for its merge commit. */
  mayBeOtherCode?: boolean;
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
  onFailure = printFailure,
): AsyncGenerator<FileReport> {
  const distinct = [...new Set(paths)];
  const results: ReadFile[] = [];
  for (const [index, path] of distinct.entries()) {
    if (distinct.length > 1) printMessage(`[${index + 1}/${distinct.length}] ${labelOf(path)}`);
    const file = await readOrReport(path, suiteFor, placement, onFailure);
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
  onFailure: (failure: string) => void,
): Promise<ReadFile | undefined> {
  const label = labelOf(path);
  try {
    const source = await readSource(path);
    const suite = await suiteFor(source.suite);
    const report = await toReport(source, suite, placement);
    for (const warning of report.warnings) printWarning(`${label}: ${warning}`);
    return { label, source, suite, report };
  } catch (error) {
    // Short of an unknown suite, a server that gives no definition would fail every file alike.
    if (!isUsersMistake(error) || (error instanceof ServerError && error.status !== 404)) throw error;
    onFailure(`${label}: ${error.message}`);
    return undefined;
  }
}

function combine({ label, suite, report }: ReadFile, files: ReadFile[]): FileReport {
  const entries = files.flatMap(({ source }) => source.document.tests);
  const tests = readTests(entries, suite, new Warnings());
  const repeats = files.reduce((sum, file) => sum + file.report.tests.length, 0) - tests.length;
  if (repeats > 0) {
    printWarning(`The files repeat ${countOf(repeats, 'test name')}; such values are kept as repetitions`);
  }
  return {
    label: `${label} and ${countOf(files.length - 1, 'more file')}`,
    suite,
    report: { ...report, tests, warnings: files.flatMap((file) => file.report.warnings) },
  };
}
