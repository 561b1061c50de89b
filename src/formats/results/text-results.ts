import type { Adapter } from './adapter.js';
import type { Value } from './collector.js';
import { type Line, lineError } from './reading/lines.js';
import { numberOn, refuseComma } from './figures/numbers.js';

const RESULT = /^(.+)\.([\p{L}_][\p{L}\p{M}\p{N}_-]*)\s+(\S+)$/u;
const NEARLY_A_RESULT = /\.[a-z_]\w*\s+[-+.]?\d/i;
// Only the suite knows the type of any other metric, and a hash such as 1e5 would not survive as a number.
const SURELY_REAL = /^(?:exec|compile|score|size|mem|user|sys|wall|\w+_(?:time|size|bytes))$/;

export const textResults: Adapter<Line[]> = {
  format: 'text results',
  recognises(lines) {
    // Any log has a few lines that end in a file's name and a word.
    const all = entries(lines);
    const alike = all.filter(({ text }) => RESULT.test(text) || NEARLY_A_RESULT.test(text));
    return alike.length > 0 && (alike.length * 2 >= all.length || alike.some(isSurelyTextResult));
  },
  read(lines, results) {
    for (const line of entries(lines)) {
      const [, test, metric, value] = RESULT.exec(line.text) ?? [];
      if (test === undefined || metric === undefined || value === undefined) {
        throw lineError(
          line,
          "is not TEST.METRIC VALUE, as in 'lib/sort.exec 1.5', with no unit or space in the value",
        );
      }
      if (metric === 'name')
        throw lineError(line, "has the metric 'name', which a report keeps for the test's name");
      results.addValue(test.trim(), metric, readValue(metric, value, line));
    }
  },
};

/** Whether nothing but text results is there, however much a test's name resembles a harness's output. */
export function isOnlyTextResults(lines: Line[]): boolean {
  return entries(lines).every(({ text }) => RESULT.test(text));
}

/** Whether a line among a harness's logs is more likely a result than a log. */
export function isSurelyTextResult({ text }: Line): boolean {
  const [, , metric = '', value = ''] = RESULT.exec(text) ?? [];
  return !text.startsWith('#') && SURELY_REAL.test(metric) && /^[\d.]+$/.test(value);
}

function entries(lines: Line[]): Line[] {
  return lines.flatMap(splitAtLiteralBreaks).filter(({ text }) => text !== '' && !text.startsWith('#'));
}

/** Bash's echo leaves `\n` as it is. In a name such as `lib\new` no whole line comes before it. */
function splitAtLiteralBreaks(line: Line): Line[] {
  const parts = line.text.split(/(?:\\r)?\\n/).map((text) => text.trim());
  const broken = parts
    .slice(0, -1)
    .some((text) => text === '' || text.startsWith('#') || RESULT.test(text) || NEARLY_A_RESULT.test(text));
  return broken ? parts.map((text) => ({ ...line, text })) : [line];
}

function readValue(metric: string, text: string, line: Line): Value {
  refuseComma(text, line);
  if (!SURELY_REAL.test(metric)) return text;
  const value = numberOn(line, text);
  return Number.isFinite(value) ? value : text;
}
