// What can be done with a report's bytes, in the server if they are few and otherwise in the reader process.
import { tightenReport } from '../../formats/report/old/loose.js';
import {
  isOldReport,
  parseReportText,
  suiteOfOldReport,
  upgradeReport,
} from '../../formats/report/old/upgrade.js';
import { parseJson } from '../../formats/syntax/json/read.js';
import { decodeText } from '../../formats/syntax/text.js';
import { type Part, partsOf, type Target } from './prepare.js';

/** `isOlder` takes the report as LNT's older route does: of any version, and loosely written. */
export type Reading = { target: Target; isOlder: boolean } | 'suite';

/** The suite that a report from before version 2 names. */
export interface Named {
  suite: string | undefined;
}

export function readBytes(bytes: Uint8Array, reading: Reading): Iterable<Part | Named> {
  const text = decodeText(bytes);
  if (reading === 'suite') return [{ suite: suiteOfOldReport(parseReportText(text)) }];
  const { target, isOlder } = reading;
  return partsOf(isOlder ? parseOlder(text, target) : parseJson(text), target, { consume: true });
}

function parseOlder(text: string, { definition }: Target): unknown {
  const sent = parseReportText(text);
  return isOldReport(sent) ? upgradeReport(sent, definition) : tightenReport(sent, definition);
}
