// Steps over JSON text without building values. Bad syntax gives a meaningless answer, never an error.

export const QUOTE = 0x22;
const COMMA = 0x2c;
const COLON = 0x3a;
export const BACKSLASH = 0x5c;
export const OPEN_LIST = 0x5b;
export const CLOSE_LIST = 0x5d;
export const OPEN_OBJECT = 0x7b;
export const CLOSE_OBJECT = 0x7d;

export interface Extent {
  /** The offset of the comma or bracket that follows the value, or the end of the text. */
  end: number;
  depth: number;
  /** The number of keys, at every level. */
  keyCount: number;
}

export function scanValue(text: string, start: number): Extent {
  let level = 0;
  let depth = 0;
  let keyCount = 0;
  let at = start;
  for (; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) at = closingQuote(text, at);
    else if (code === COLON) keyCount++;
    else if (code === OPEN_LIST || code === OPEN_OBJECT) depth = Math.max(depth, ++level);
    else if (code === CLOSE_LIST || code === CLOSE_OBJECT ? level-- === 0 : code === COMMA && level === 0)
      break;
  }
  return { end: at, depth, keyCount };
}

/** Where the string that opens at `start` closes, or the end of the text if it never does. */
export function closingQuote(text: string, start: number): number {
  for (let at = text.indexOf('"', start + 1); at >= 0; at = text.indexOf('"', at + 1)) {
    let backslashes = 0;
    while (text.charCodeAt(at - backslashes - 1) === BACKSLASH) backslashes++;
    if (backslashes % 2 === 0) return at;
  }
  return text.length;
}

export function skipSpace(text: string, start: number): number {
  let at = start;
  while (text[at] === ' ' || text[at] === '\n' || text[at] === '\r' || text[at] === '\t') at++;
  return at;
}
