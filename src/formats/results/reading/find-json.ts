import { closingQuote } from '../../syntax/json/scan.js';
import { parseJson } from '../../syntax/json/read.js';
import { type Line, lineError, withoutEscapes } from './lines.js';

// Stricter than a bracket, since logs and test names start with those too.
const JSON_START = /^(?:\{\s*(?:["}]|$)|\[\s*(?:[{\]]|$))/;

export function startsJson(line: Line): boolean {
  return JSON_START.test(line.text);
}

/** Parses the JSON document that begins on `start`, and gives the log lines on either side of it. */
export function readJsonAt(text: string, start: Line, lines: Line[]): { document: unknown; logs: Line[] } {
  // The lines before are blanked, not cut, so that the parser's line numbers hold.
  const json = withoutEscapes(text)
    .split(/\r\n|\r|\n/)
    .map((line, index) => (index + 1 < start.number ? '' : withPlainIndent(line)))
    .join('\n');
  const lineEnd = json.indexOf('\n', closingBracket(json));
  const own = lineEnd < 0 ? json : json.slice(0, lineEnd);
  const document = parseJson(own);
  const last = own.split('\n').length;
  const logs = lines.filter(({ number }) => number < start.number || number > last);
  const more = logs.find((line) => startsJson(line) || (/^["}\]]/.test(line.text) && line.number > last));
  if (more)
    throw lineError(more, 'has more JSON after the end of the first document; expected one in a file');
  return { document, logs };
}

/** Where the first object or list closes, or the end of the text if it never does. */
function closingBracket(json: string): number {
  let level = 0;
  for (let at = 0; at < json.length; at++) {
    const character = json[at];
    if (character === '"') at = closingQuote(json, at);
    else if (character === '{' || character === '[') level++;
    else if ((character === '}' || character === ']') && --level === 0) return at;
  }
  return json.length;
}

/** Text that was copied from a web page is indented with no-break spaces, which JSON does not allow. */
function withPlainIndent(line: string): string {
  return line.trim().padStart(line.trimEnd().length);
}
