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

const PLIST = /^\s*<(?:\?xml|!DOCTYPE|plist)/;
const JSON_OBJECT = /^\s*\{\s*["']/;
const REPORT_KEYS = ['format_version', 'machine', 'run', 'Machine', 'Run'];

export async function readSource(path: string): Promise<Source> {
  return sourceOf(await readText(path));
}

export function sourceOf(text: string): Source {
  const document = mayBeReport(text) ? parseReportText(text) : undefined;
  if (isJsonObject(document) && isOldReport(document)) {
    const format = 'report from before version 2';
    return { kind: 'old report', format, suite: suiteOfOldReport(document), document, warnings: [] };
  }
  if (isJsonObject(document) && REPORT_KEYS.some((key) => key in document)) {
    return { kind: 'report', format: 'version 2 report', suite: suiteOf(document), document, warnings: [] };
  }
  const { format, tests, ownMetrics, warnings } = readResults(text);
  return { kind: 'results', format, suite: undefined, document: { tests }, ownMetrics, warnings };
}

function mayBeReport(text: string): boolean {
  return PLIST.test(text) || (JSON_OBJECT.test(text) && REPORT_KEYS.some((key) => text.includes(`"${key}"`)));
}

function suiteOf({ schema }: Record<string, unknown>): string | undefined {
  const name = isJsonObject(schema) ? schema.name : schema;
  return typeof name === 'string' && name.trim() !== '' ? name.trim() : undefined;
}
