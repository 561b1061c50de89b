// Catch2's table wraps a long name over several lines, and a benchmark's own output may follow it.
import { Buffer } from 'node:buffer';
import type { Line } from '../../reading/lines.js';

const NARROWEST = 35;
const BREAKS_AFTER = /[\])}>.,:;*+\-=&/\\]$/;
const BREAKS_BEFORE = /^[[({<|]/;

/**
 * `head` is what stands before the figures on their `line`, `before` has the lines since the last benchmark, and
 * `width` is that of the column of names.
 */
export function catch2Name(head: string | undefined, line: Line, before: Line[], width: number): string {
  const column = Math.max(width, NARROWEST);
  const hasOutput = (text: string): boolean => text.slice(column, column + 2) === '  ';
  const lines = [...before];
  let last = head;
  if (last === undefined) {
    const at = lines.findIndex(({ text }) => hasOutput(text));
    last = lines.splice(at)[0]?.text ?? '';
  }
  const parts = [hasOutput(last) ? last.slice(0, column).trim() : last];
  // The table pads its lines, unless an editor has trimmed them. A log is not padded, and seldom fills the column.
  const isPadded = line.raw.endsWith(' ');
  for (const { text, raw } of lines.reverse()) {
    const wouldHaveFitted = Buffer.byteLength(`${text} ${parts[0]?.split(' ')[0] ?? ''}`) < column - 2;
    if (text.length > column || wouldHaveFitted || (isPadded && !raw.endsWith(' '))) break;
    parts.unshift(text);
  }
  return unwrapped(parts, column);
}

/** A space at a break is lost, so it is put back where the name reads like words. */
function unwrapped(parts: string[], column: number): string {
  const isWords = parts.some((part) => part.includes(' '));
  return parts
    .map((part, index) => {
      const next = parts[index + 1];
      if (next === undefined) return part;
      if (/^[^\s\])}>.,:;*+\-=&/\\[({<|]+-$/.test(part) && Buffer.byteLength(part) >= column - 1)
        return part.slice(0, -1);
      const isTight = isWords
        ? /\S(?:[-/\\]|::)$/.test(part)
        : BREAKS_AFTER.test(part) || BREAKS_BEFORE.test(next);
      return isTight ? part : `${part} `;
    })
    .join('');
}
