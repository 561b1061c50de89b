import { FormatError, quote } from './format-error.js';

/** Names what was found, to follow "is" in a message. */
export function describeValue(value: unknown): string {
  if (value === undefined) return 'missing';
  if (value === null) return 'null';
  if (value === '') return 'empty';
  if (typeof value === 'string') return quote(value);
  if (typeof value === 'number') return `the number ${value}`;
  if (typeof value === 'boolean') return String(value);
  return Array.isArray(value) ? 'a list' : 'an object';
}

export function unexpected(where: string, value: unknown, expected: string): FormatError {
  return new FormatError(`${where} is ${describeValue(value)}; expected ${expected}`);
}

/** The line and column of an offset, whichever line ends the text has. */
export function placeOf(text: string, offset: number): string {
  let line = 1;
  let lineStart = 0;
  for (let at = 0; at < offset; at++) {
    if (text[at] === '\n' || (text[at] === '\r' && text[at + 1] !== '\n')) {
      line++;
      lineStart = at + 1;
    }
  }
  return `line ${line}, column ${offset - lineStart + 1}`;
}

export type Path = readonly PropertyKey[];

/** A path as a program would write it, such as `metrics[2].name`. */
export function pathText(path: Path): string {
  const steps = path.map((step) => {
    if (typeof step !== 'string') return `[${String(step)}]`;
    return /^[a-z_]\w{0,63}$/i.test(step) ? `.${step}` : `[${quote(step)}]`;
  });
  return steps.join('').replace(/^\./, '');
}
