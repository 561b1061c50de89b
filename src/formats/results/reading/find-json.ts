// Finding JSON documents among the lines of a log.
import { FormatError } from '../../format-error.js';
import { parseJson } from '../../syntax/json/read.js';
import { closingQuote } from '../../syntax/json/scan.js';
import { type Line, lineError } from './lines.js';

export interface JsonDocument {
  value: unknown;
  /** Where it starts. */
  line: Line;
  isOneLine: boolean;
}

export interface JsonFault {
  error: FormatError;
  /** It has a key in double quotes, unlike an object that a program has printed in its own language. */
  isSurelyJson: boolean;
}

export interface JsonAndLogs {
  documents: JsonDocument[];
  faults: JsonFault[];
  /** The other lines. A document of one line is among them too, since it may be a benchmark's name. */
  logs: Line[];
}

// Stricter than a bracket, since logs and test names start with those too.
const JSON_START = /^(?:\{\s*(?:["'}]|$)|\[\s*(?:[{\]]|$))/;
const JSON_REST = /^(?:[,}\]]|"[^"]*"\s*:)/;

export function findJson(given: Line[]): JsonAndLogs {
  const found: JsonAndLogs = { documents: [], faults: [], logs: [] };
  const lines = [...given];
  for (let at = 0, line = lines[0]; line; line = lines[at]) {
    if (!JSON_START.test(line.text)) {
      found.logs.push(line);
      at++;
      continue;
    }
    const [last, rest] = endOfJson(lines, at);
    const own = lines.slice(at, last + 1);
    const isRead = addDocument(line, own, rest, lines[last + 1], found);
    if (!isRead || own.length === 1) for (const each of own) found.logs.push(each);
    at = last + 1;
    // Files with no final line end run together when they are joined.
    if (isRead && JSON_START.test(rest)) {
      lines[--at] = { number: own.at(-1)?.number ?? 0, text: rest, raw: rest };
    }
  }
  return found;
}

/** The index of the line on which the first object or list closes, and what follows it there. */
function endOfJson(lines: Line[], start: number): [last: number, rest: string] {
  let level = 0;
  for (let index = start; index < lines.length; index++) {
    const text = lines[index]?.text ?? '';
    for (let at = 0; at < text.length; at++) {
      const character = text[at];
      if (character === '"') at = closingQuote(text, at);
      else if (character === '{' || character === '[') level++;
      else if ((character === '}' || character === ']') && --level === 0)
        return [index, text.slice(at + 1).trim()];
    }
  }
  return [lines.length - 1, ''];
}

function addDocument(
  line: Line,
  own: Line[],
  rest: string,
  next: Line | undefined,
  found: JsonAndLogs,
): boolean {
  const whole = joined(own);
  const json = JSON_REST.test(rest) ? whole : whole.slice(0, whole.length - rest.length);
  try {
    const value = parseJson(json);
    if (next && own.length > 1 && JSON_REST.test(next.text))
      throw lineError(next, 'has more JSON after the end of the document');
    found.documents.push({ value, line, isOneLine: own.length === 1 });
    return true;
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    const isSurelyJson = /^[[{\s]+"[^"\n]*"\s*:/.test(json);
    // The parser counts lines from the start of the document.
    const message = error.message.replace(
      /(?<=^Not valid JSON at line )\d+/,
      (number) => `${Number(number) + line.number - 1}`,
    );
    found.faults.push({ error: new FormatError(message), isSurelyJson });
    return false;
  }
}

/** Keeps blank lines and indents, so that a fault's place holds. Web pages indent with no-break spaces. */
function joined(lines: Line[]): string {
  return lines
    .map(({ number, text, raw }, index) => {
      const breaks = '\n'.repeat(number - (lines[index - 1]?.number ?? number));
      return breaks + text.padStart(raw.trimEnd().length);
    })
    .join('');
}
