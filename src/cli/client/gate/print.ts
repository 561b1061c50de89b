import { type Comparison, describeSide, isNewlyFailing, isRegressed, type Item } from './comparison.js';
import { countOf, printable, printJson, printResult } from '../../terminal/output.js';

export interface Outcome {
  passed: boolean;
  regressed: number;
  newly_failing: number;
  comparisons: Comparison[];
}

/** For each metric: rows that are no verdict, and all rows in a comment, which forges limit in size. */
const OTHER_ROWS = 20;
const MARKDOWN_ROWS = 50;
const HEADINGS = ['Status', 'Change', 'Baseline', 'Candidate', 'Test'];

export const PRINTERS = { table: printTable, markdown: printMarkdown, json: printJson };

function printTable(outcome: Outcome): void {
  [sidesOf(outcome, (text) => text), ''].forEach(printResult);
  for (const comparison of outcome.comparisons) {
    const shown = shownOf(comparison);
    const rows = [HEADINGS, ...shown.map((item) => [...cellsOf(item), item.test])];
    const widths = HEADINGS.map((_, i) => rows.reduce((most, row) => Math.max(most, row[i]?.length ?? 0), 0));
    // The name is last, so that it can neither upset the columns nor start a line of a CI log.
    const pad = (cell: string, i: number): string =>
      i === HEADINGS.length - 1
        ? cell
        : i === 0
          ? cell.padEnd(widths[i] ?? 0)
          : cell.padStart(widths[i] ?? 0);
    [
      `${comparison.metric}: ${overviewOf(comparison)}`,
      ...rows.map((row) => row.map(pad).join('  ')),
      ...restOf(comparison, shown),
      '',
    ].forEach(printResult);
  }
  printResult(conclusionOf(outcome));
}

function printMarkdown(outcome: Outcome): void {
  const rowOf = (cells: string[]): string => `| ${cells.join(' | ')} |`;
  [`**${conclusionOf(outcome)}**`, '', sidesOf(outcome, asCode)].forEach(printResult);
  for (const comparison of outcome.comparisons) {
    const shown = shownOf(comparison).slice(0, MARKDOWN_ROWS);
    [
      '',
      `${asCode(comparison.metric)}: ${overviewOf(comparison)}`,
      '',
      rowOf(HEADINGS),
      rowOf(['---', '--:', '--:', '--:', '---']),
      ...shown.map((item) => rowOf([...cellsOf(item), asCode(item.test)])),
      ...restOf(comparison, shown).flatMap((line) => ['', line]),
    ].forEach(printResult);
  }
}

/** Character references are never markup, and forges make no mentions or links inside `code`. */
function asCode(text: string): string {
  const escaped = printable(text).replace(
    /[^\p{L}\p{N} /.,=_-]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|(?<=www)\./giu,
    (character) => `&#${String(character.codePointAt(0))};`,
  );
  return `<code>${escaped}</code>`;
}

function sidesOf({ comparisons: [first] }: Outcome, show: (text: string) => string): string {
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

function cellsOf(item: Item): string[] {
  const status = item.status === 'failed' && item.baseline_failed ? 'failed before' : item.status;
  const valueOf = (value: number | null): string =>
    value === null ? '-' : String(Math.abs(value) >= 1e5 ? Math.round(value) : Number(value.toPrecision(5)));
  return [status, percentOf(item.ratio), valueOf(item.baseline), valueOf(item.candidate)];
}

function percentOf(ratio: number | null): string {
  return ratio === null ? '-' : `${ratio < 1 ? '' : '+'}${(100 * (ratio - 1)).toFixed(1)}%`;
}

function overviewOf({ geomean_ratio: ratio, summary }: Comparison): string {
  const counts = Object.entries(summary).flatMap(([status, count]) =>
    count > 0 ? `${count} ${status}` : [],
  );
  return `geometric mean ${ratio === null ? 'unknown' : percentOf(ratio)}; ${counts.join(', ')}`;
}

function conclusionOf({ passed, regressed, newly_failing: failing }: Outcome): string {
  return passed
    ? 'Passed: no regression and no newly failing test'
    : `Failed: ${countOf(regressed, 'regression')}, ${countOf(failing, 'newly failing test')}`;
}
