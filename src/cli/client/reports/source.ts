import { FormatError } from '../../../formats/format-error.js';
import { isJsonObject } from '../../../formats/syntax/json/read.js';
import { isOldReport, parseReportText, suiteOfOldReport } from '../../../formats/report/old/upgrade.js';
import type { OwnMetrics } from '../../../formats/results/collector.js';
import { readResults } from '../../../formats/results/read-results.js';
import { readText } from './files.js';

/** A file that has been recognised, but not yet held against a suite. */
export interface Source {
  /** `results` are text results and harness output, which name no machine or order. */
  kind: 'report' | 'old report' | 'results';
  /** The format's name, for people. */
  format: string;
  /** The suite that the file names. */
  suite: string | undefined;
  /** As parsed, because a copy would forget how its numbers were spelled. Results have only `tests`. */
  document: Record<string, unknown>;
  ownMetrics?: OwnMetrics;
  warnings: string[];
}

const PLIST = /^\s*(?=<)[^]*?<(?:!DOCTYPE\s+)?plist\b/;
const JSON_OBJECT = /^\s*\{\s*["']/;
const REPORT_KEY = /"(?:format_version|[Mm]achine|[Rr]un)"\s*:/;
const SECTIONS = ['machine', 'run', 'tests'];

export async function readSource(path: string): Promise<Source> {
  return sourceOf(await readText(path));
}

export function sourceOf(text: string): Source {
  if (!PLIST.test(text) && !(JSON_OBJECT.test(text) && REPORT_KEY.test(text))) return resultsOf(text);
  let document: unknown;
  try {
    document = parseReportText(text);
  } catch (error) {
    // A harness's JSON may have such keys too, and a log after it.
    return resultsOr(error, text);
  }
  if (isJsonObject(document) && isOldReport(document)) {
    const format = 'report from before version 2';
    return { kind: 'old report', format, suite: suiteOfOldReport(document), document, warnings: [] };
  }
  if (isJsonObject(document) && isReport(document)) {
    return { kind: 'report', format: 'version 2 report', suite: suiteOf(document), document, warnings: [] };
  }
  return resultsOf(text);
}

/** One key such as `run` is too common to go by. */
function isReport(document: Record<string, unknown>): boolean {
  return 'format_version' in document || SECTIONS.filter((key) => key in document).length > 1;
}

function resultsOf(text: string): Source {
  const { format, tests, ownMetrics, warnings } = readResults(text);
  return { kind: 'results', format, suite: undefined, document: { tests }, ownMetrics, warnings };
}

function resultsOr(reportError: unknown, text: string): Source {
  try {
    return resultsOf(text);
  } catch (error) {
    throw error instanceof FormatError ? reportError : error;
  }
}

function suiteOf({ schema }: Record<string, unknown>): string | undefined {
  const name = isJsonObject(schema) ? schema.name : schema;
  return typeof name === 'string' && name.trim() !== '' ? name.trim() : undefined;
}
