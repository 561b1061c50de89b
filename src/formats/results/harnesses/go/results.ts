// The results among one package's lines. What a benchmark prints lands before its name, and between its name and
// its figures, with or without a line end.
import { quote } from '../../../format-error.js';
import { type Collector, FAIL, type Sample } from '../../collector.js';
import { goSample } from './figures.js';
import { type Line, lineError } from '../../reading/lines.js';
import { numberOn } from '../../figures/numbers.js';

export interface GoRow {
  name: string;
  /** `-v` printed this very name beforehand, which it does without the CPU count. */
  isAnnounced?: boolean;
  sample: Sample;
}

/** A name whose figures are still to come. */
interface Begun {
  name: string;
  rest: string;
  line: Line;
  hasCrashed: boolean;
}

const NAME = String.raw`Benchmark(?!\p{Ll})[\p{L}\p{N}_]*(?:\/\S*|-\d+)?`;
const NUMBER = String.raw`[-+]?(?:[\d.][\d.,e+-]*|NaN|Inf)`;
const FIGURES = String.raw`\d+\s+${NUMBER}\s+[^\s\d]`;
// Go puts a tab after the name, but a copy from a terminal has spaces.
const NAME_PLACES = [
  `${NAME}(?= *\\t)`,
  `(?<=^\\s*)${NAME}(?=\\s|$)`,
  `${NAME}(?=\\s\\s|\\s+${FIGURES})`,
].map((pattern) => new RegExp(pattern, 'u'));
const IS_NUMBER = new RegExp(`^${NUMBER}$`);
const STARTS_FIGURES = new RegExp(`^${FIGURES}`);
const OUTCOME = /--- (FAIL|SKIP):\s+(Benchmark\S*)/;
const CRASH = /^(?:panic|fatal error): /;
const TEST_LOG = /^\S+\.go:\d+:/;
const TIME = /\sns\/op(?:\s|$)/;
const CUT_TIME = /^(?:n|ns|ns\/o?)$/;
const EXPECTED = "expected a result such as 'BenchmarkSort-4 1000 53.3 ns/op'";

export function isResult(line: Line): boolean {
  if (!line.text.includes('Benchmark')) return STARTS_FIGURES.test(line.text) && TIME.test(line.text);
  const [name, rest] = splitAtName(line);
  const isCertain = TIME.test(rest) || line.text.includes('\t') || line.text.startsWith('Benchmark');
  return OUTCOME.test(line.text) || (name !== undefined && isCertain && figuresIn(rest, true) !== undefined);
}

export function readRows(lines: Line[], results: Collector): GoRow[] {
  const rows: GoRow[] = [];
  const announced = new Set<string>();
  let begun: Begun | undefined;
  const giveUp = (): void => {
    if (begun?.hasCrashed) rows.push({ name: begun.name, sample: { execution_status: FAIL } });
    else if (begun && /^[\d,]+(?:\s|$)/.test(begun.rest))
      throw lineError(begun.line, `is incomplete; ${EXPECTED}`);
    else if (begun?.line.text.includes('\t')) results.cutShort(begun.name);
  };
  for (const line of lines) {
    const [, outcome, ended] = OUTCOME.exec(line.text) ?? [];
    if (ended !== undefined) {
      if (outcome === 'SKIP') results.skip(ended);
      else rows.push({ name: ended, sample: { execution_status: FAIL } });
      begun = undefined;
      continue;
    }
    if (TEST_LOG.test(line.text)) continue;
    const [name, rest] = splitAtName(line);
    const words = figuresIn(rest, name !== undefined);
    if (name !== undefined && (words || name !== 'Benchmark' || line.text.includes('\t'))) {
      giveUp();
      begun = { name, rest, line, hasCrashed: false };
      if (line.text === name && !line.raw.includes('\t')) announced.add(name);
    }
    if (words && begun) {
      const isAnnounced = announced.has(name ?? '');
      if (words[0] === '0') results.warnOf('Benchmarks that ran no iterations have no results', begun.name);
      else rows.push({ name: begun.name, isAnnounced, sample: readFigures(words, line, results) });
      begun = undefined;
    } else if (words && STARTS_FIGURES.test(rest)) {
      throw lineError(line, `has no benchmark's name; ${EXPECTED}`);
    } else if (begun && CRASH.test(rest)) begun.hasCrashed = true;
    else if (name !== undefined && /^[\d,.]+\s+(?:\S+\s+)?ns\/op/.test(rest)) {
      throw lineError(line, `cannot be read; ${EXPECTED}`);
    }
  }
  giveUp();
  return rows;
}

function splitAtName({ text, raw }: Line): [name: string | undefined, rest: string] {
  for (const place of text.includes('Benchmark') ? NAME_PLACES : []) {
    const match = place.exec(raw);
    if (match) return [match[0], raw.slice(match.index + match[0].length).trim()];
  }
  return [undefined, text];
}

/** The count of iterations, then values and their units. They are found from the end, as a log may come first. */
function figuresIn(text: string, followsName: boolean): string[] | undefined {
  const isLikely = TIME.test(text) || /(?:^|\s)\d+\t\s*[\d.]+ \S/.test(text);
  if (!isLikely && !followsName) return undefined;
  const words = text.split(/\s+/);
  let at = words.length;
  while (IS_NUMBER.test(words[at - 2] ?? '') && /^\D/.test(words[at - 1] ?? '')) at -= 2;
  const hasCount = at < words.length && /(?:^|[^\d.,])\d+$/.test(words[at - 1] ?? '');
  if (hasCount && (isLikely || at === 1)) return words.slice(at - 1);
  // A damaged result is passed on, to be refused.
  return STARTS_FIGURES.test(text) && TIME.test(text) ? words : undefined;
}

function readFigures(words: string[], line: Line, results: Collector): Sample {
  const figures = new Map<string, number>();
  for (let at = 1; at < words.length; at += 2) {
    const [text = '', unit] = words.slice(at, at + 2);
    const value = numberOn(line, text);
    if (unit === undefined) throw lineError(line, `has no unit after ${quote(text)}; ${EXPECTED}`);
    if (words.length === 3 && CUT_TIME.test(unit))
      throw lineError(line, `has the unknown unit ${quote(unit)}; ${EXPECTED}`);
    figures.set(unit, value);
  }
  return goSample(figures, results);
}
