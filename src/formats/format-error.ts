import { escapeControls, unicodeEscape } from './controls.js';

/** Input that a reader refuses. The message is meant for the person who sent it. */
export class FormatError extends Error {
  override readonly name = 'FormatError';
  /** `shape`: a suite definition has an unknown, mistyped, missing or empty field. `rule`: anything else. */
  readonly fault: 'shape' | 'rule';

  constructor(message: string, fault: 'shape' | 'rule' = 'rule') {
    super(message);
    this.fault = fault;
  }
}

const LONGEST_QUOTE = 256;
const SHORT_ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** A value as messages show it: in single quotes, on one line, with nothing invisible or unstorable. */
export function quote(value: string): string {
  // Both ends stay, because long test names often differ only in their last characters.
  const shown = value.length > LONGEST_QUOTE ? `${value.slice(0, 120)}…${value.slice(-60)}` : value;
  return `'${escapeControls(shown.replace(/[\n\r\t\p{Cs}\u00a0\u200b\ufeff]/gu, escapeCharacter))}'`;
}

function escapeCharacter(character: string): string {
  return SHORT_ESCAPES[character] ?? unicodeEscape(character);
}
