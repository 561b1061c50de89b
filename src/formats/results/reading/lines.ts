import { FormatError, quote } from '../../format-error.js';

export interface Line {
  number: number;
  text: string;
}

// Colours and cursor moves, character sets (tput sgr0), and links (cargo).
// eslint-disable-next-line no-control-regex
const ESCAPE = /\x1b(?:\[[0-?]*[ -/]*[@-~]|\([0-~]|\][^\x07\x1b\r\n]*(?:\x07|\x1b\\))/g;

export function withoutEscapes(text: string): string {
  return text.replace(ESCAPE, '');
}

/** The lines that are not blank, without colour codes or space at either end. */
export function splitLines(text: string): Line[] {
  return withoutEscapes(text)
    .split(/\r\n|\r|\n/)
    .map((line, index) => ({ number: index + 1, text: line.trim() }))
    .filter((line) => line.text !== '');
}

export function lineError(line: Line, cause: string): FormatError {
  return new FormatError(`Line ${line.number}, ${quote(line.text)}, ${cause}`);
}
