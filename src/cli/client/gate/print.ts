import { changeFromExpected, type Show } from '../../../stats/compare/sight.js';
import { type Comparison, describeSide, isNewlyFailing, isRegressed, type Item } from './comparison.js';
import { type Examined, limitOfAll, sentencesAbout } from './limits.js';
import { countOf, printable, printJson, printResult } from '../../terminal/output.js';

export interface Outcome {
  passed: boolean;
  regressed: number;
  newly_failing: number;
  comparisons: Examined[];
}

/** For each metric: rows that are no verdict, and all rows in a comment, which forges limit in size. */
const OTHER_ROWS = 20;
const MARKDOWN_ROWS = 50;

/** The columns of numbers, which stand between the status and the name. */
type Column = [heading: string, cellOf: (item: Item) => string];

const MEASURED: Column[] = [
  ['Change', ({ ratio }) => changeOf(ratio === null ? null : ratio - 1)],
  ['Baseline', ({ baseline }) => valueOf(baseline)],
  ['Candidate', ({ candidate }) => valueOf(candidate)],
];
const JUDGED: Column[] = [
  ['Expected', ({ expected = null }) => valueOf(expected)],
  ['Vs expected', ({ expected = null, candidate }) => changeOf(changeFromExpected(expected, candidate))],
  ['Detectable', detectableOf],
];

export const PRINTERS = { table: printTable, markdown: printMarkdown, json: printDocument };

function printTable(outcome: Outcome): void {
  [sidesOf(outcome, String), ''].forEach(printResult);
  for (const comparison of outcome.comparisons) {
    const shown = shownOf(comparison);
    const { headings, rows: body } = tableOf(comparison, shown, String);
    const rows = [headings, ...body];
    const widths = headings.map((_, i) => rows.reduce((most, row) => Math.max(most, row[i]?.length ?? 0), 0));
    // The name is last, so that it can neither upset the columns nor start a line of a CI log.
    const pad = (cell: string, i: number): string =>
      i === headings.length - 1
        ? cell
        : i === 0
          ? cell.padEnd(widths[i] ?? 0)
          : cell.padStart(widths[i] ?? 0);
    [
      `${comparison.metric}: ${overviewOf(comparison)}`,
      ...rows.map((row) => row.map(pad).join('  ')),
      ...restOf(comparison, shown),
      ...sentencesAbout(comparison),
      '',
    ].forEach(printResult);
  }
  printResult(conclusionOf(outcome, String));
}

function printMarkdown(outcome: Outcome): void {
  const rowOf = (cells: string[]): string => `| ${cells.join(' | ')} |`;
  [`**${conclusionOf(outcome, asCode)}**`, '', sidesOf(outcome, asCode)].forEach(printResult);
  for (const comparison of outcome.comparisons) {
    const shown = shownOf(comparison).slice(0, MARKDOWN_ROWS);
    const { headings, rows } = tableOf(comparison, shown, asCode);
    [
      '',
      `${asCode(comparison.metric)}: ${overviewOf(comparison)}`,
      '',
      sentencesAbout(comparison, asCode).join(' '),
      '',
      rowOf(headings),
      rowOf(['---', ...headings.slice(2).map(() => '--:'), '---']),
      ...rows.map(rowOf),
      ...restOf(comparison, shown).flatMap((line) => ['', line]),
    ].forEach(printResult);
  }
}

function printDocument(outcome: Outcome): void {
  const comparisons = outcome.comparisons.map((each) => ({ ...each, sentences: sentencesAbout(each) }));
  printJson({ ...outcome, conclusion: conclusionOf(outcome, String), comparisons });
}

/** Character references are never markup, and forges make no mentions or links inside `code`. */
function asCode(text: string): string {
  const escaped = printable(text).replace(
    /[^\p{L}\p{N} /.,=_-]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|(?<=www)\./giu,
    (character) => `&#${String(character.codePointAt(0))};`,
  );
  return `<code>${escaped}</code>`;
}

function sidesOf({ comparisons: [first] }: Outcome, show: Show): string {
  if (!first) return '';
  const candidate = first.candidate ? show(describeSide(first.candidate)) : 'local results';
  return `Baseline: ${show(describeSide(first.baseline))}. Candidate: ${candidate}.`;
}

function shownOf({ items }: Comparison): Item[] {
  const isVerdict = (item: Item): boolean =>
    isRegressed(item) || isNewlyFailing(item) || item.status === 'improved';
  let others = 0;
  return items.filter((item) => isVerdict(item) || others++ < OTHER_ROWS);
}

function restOf({ items }: Comparison, shown: Item[]): string[] {
  const count = items.length - shown.length;
  return count > 0 ? [`And ${countOf(count, 'more test')}, which the JSON format lists.`] : [];
}

function tableOf({ sight }: Examined, items: Item[], show: Show): { headings: string[]; rows: string[][] } {
  const columns = sight ? [...MEASURED, ...JUDGED] : MEASURED;
  return {
    headings: ['Status', ...columns.map(([heading]) => heading), 'Test'],
    rows: items.map((item) => [
      item.status === 'failed' && item.baseline_failed ? 'failed before' : item.status,
      ...columns.map(([, cellOf]) => cellOf(item)),
      show(item.test),
    ]),
  };
}

function valueOf(value: number | null): string {
  return value === null
    ? '-'
    : String(Math.abs(value) >= 1e5 ? Math.round(value) : Number(value.toPrecision(5)));
}

const percentOf = (fraction: number): string => `${(100 * fraction).toFixed(1)}%`;

function changeOf(fraction: number | null): string {
  if (fraction === null) return '-';
  return Number.isFinite(fraction) ? `${fraction < 0 ? '' : '+'}${percentOf(fraction)}` : 'from 0';
}

function detectableOf({ expected = null, detectable = null }: Item): string {
  if (expected === null) return '-';
  return detectable === null ? 'none' : percentOf(detectable);
}

function overviewOf({ geomean_ratio: ratio, summary }: Comparison): string {
  const counts = Object.entries(summary).flatMap(([status, count]) =>
    count > 0 ? `${count} ${status}` : [],
  );
  return `geometric mean ${ratio === null ? 'unknown' : changeOf(ratio - 1)}; ${counts.join(', ')}`;
}

function conclusionOf(
  { passed, regressed, newly_failing: failing, comparisons }: Outcome,
  show: Show,
): string {
  return passed
    ? `Passed: no regression and no newly failing test, but ${limitOfAll(comparisons, show)}`
    : `Failed: ${countOf(regressed, 'regression')}, ${countOf(failing, 'newly failing test')}`;
}
