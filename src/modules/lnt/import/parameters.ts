import { FormatError } from '../../../formats/format-error.js';
import { readTextMap } from '../../../formats/report/fields.js';
import { isJsonObject, parseJson } from '../../../formats/syntax/json/read.js';
import { scanValue } from '../../../formats/syntax/json/scan.js';
import { members } from '../../../formats/syntax/json/spelling.js';
import type { Row } from '../source/tables.js';
import type { Omissions } from './omissions.js';

const UNREADABLE = 'Parameters that cannot be read';

/** A machine's or a run's fields and parameters, as the text that a report with the same values is stored with. */
export function parametersOf(
  row: Row<'Machine' | 'Run'>,
  fields: readonly string[],
  what: string,
  omissions: Omissions,
): Record<string, string> {
  const text = Buffer.from(row.Parameters ?? '')
    .toString()
    .trim();
  const objects = omissions.attempt(UNREADABLE, what, () => objectsIn(text)) ?? [];
  return Object.fromEntries([
    ...objects.flatMap((object) => omissions.attempt(UNREADABLE, what, () => entriesOf(object)) ?? []),
    ...Object.entries(readTextMap(Object.fromEntries(fields.map((name) => [name, row[name]])))),
  ]);
}

/** LNT has a list of pairs. Each is rewritten as an object, in text, so that its numbers keep their spelling. */
function objectsIn(text: string): string[] {
  if (text === '') return [];
  if (!text.startsWith('[')) return [text];
  if (!text.endsWith(']')) throw new FormatError('The JSON is cut short');
  return [...members(text, 0)].map(([, pair]) => {
    const items = text[pair] === '[' ? [...members(text, pair)] : [];
    if (items.length !== 2) throw new FormatError('Expected pairs of a key and a value');
    return `{${items.map(([, at]) => text.slice(at, scanValue(text, at).end)).join(':')}}`;
  });
}

function entriesOf(text: string): [string, string][] {
  const object = parseJson(text);
  if (!isJsonObject(object)) throw new FormatError('Expected pairs of a key and a value');
  return Object.entries(readTextMap(object));
}
