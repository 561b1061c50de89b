import { FormatError, quote } from '../../format-error.js';

export interface Line {
  number: number;
  /** Without colour codes, a log's time stamp, or space at either end. */
  text: string;
  /** With the space, for the few places where it tells a harness's line from a log. */
  raw: string;
}

// Colours and cursor moves, character sets (tput sgr0), and links (cargo).
// eslint-disable-next-line no-control-regex
const ESCAPE = /\x1b(?:\[[0-?]*[ -/]*[@-~]|\([0-~]|\][^\x07\x1b\r\n]*(?:\x07|\x1b\\))/g;
// `gh run view --log` puts the job and the step before the time, and GitLab a stream's number after it.
const STAMP =
  /^(?:[^\t]*\t[^\t]*\t)?\ufeff?\[?(?:\d{4}-\d\d-\d\d[T ])?\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:?\d\d)?\]?(?: \d\d[OE][ +]| |$)/;

export function withoutEscapes(text: string): string {
  return text.replace(ESCAPE, '');
}

/** The lines that are not blank. If most have a time stamp, this is a CI job's log, and the stamps go. */
export function splitLines(text: string): Line[] {
  const lines = notBlank(text.split(/\r\n|\r|\n/).map((raw, index) => lineOf(index + 1, raw)));
  if (lines.filter(({ raw }) => STAMP.test(raw)).length * 2 <= lines.length) return lines;
  return notBlank(lines.map(({ number, raw }) => lineOf(number, raw.replace(STAMP, ''))));
}

export function lineOf(number: number, text: string): Line {
  const raw = withoutEscapes(text);
  return { number, text: raw.trim(), raw };
}

function notBlank(lines: Line[]): Line[] {
  return lines.filter(({ text }) => text !== '');
}

/** Whether it is a comment or a piece of JSON, either of which may quote a result. */
export function isRemark({ text }: Line): boolean {
  return /^(?:#|"[^"]*"\s*:|[[\s]*\{\s*".*[}\],]$)/.test(text);
}

export function lineError(line: Line, cause: string): FormatError {
  return new FormatError(`Line ${line.number}, ${quote(line.text)}, ${cause}`);
}
