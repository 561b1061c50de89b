import { changeFromExpected, type Show, UNTOLD } from '../../../stats/compare/sight.js';
import { type Comparison, describeSide, type Item } from './comparison.js';
import { type Examined, limitOfAll, notesOn, sentencesAbout } from './limits.js';
import { failsGate, type Outcome } from './outcome.js';
import { asCode, asLink } from '../../terminal/markdown.js';
import { countOf, printJson, printResult } from '../../terminal/output.js';

/** What a command adds to a verdict. */
export interface Extras {
  /** Says what was compared, in place of the sides' names. */
  sides?: (show: Show) => string;
  /** Paragraphs to go before the tables. */
  notes?: (show: Show) => string[];
  graphOf?: (metric: string, test: string) => string;
  /** More members of the JSON. */
  members?: object;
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

const PAIRED: Column[] = [
  ['Interval', ({ interval }) => interval?.map((ratio) => changeOf(ratio - 1)).join(' to ') ?? '-'],
  ['Detectable', detectableOf],
];

export const PRINTERS = { table: printTable, markdown: printMarkdown, json: printDocument };

function printTable(outcome: Outcome, extras: Extras): void {
  [...preambleOf(outcome, extras, String), ''].forEach(printResult);
  for (const comparison of outcome.comparisons) {
    const shown = shownOf(outcome, comparison);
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
      ...notesOn(comparison, outcome.baseline_order),
      ...sentencesAbout(comparison),
      '',
    ].forEach(printResult);
  }
  printResult(conclusionOf(outcome, String));
}

function printMarkdown(outcome: Outcome, extras: Extras): void {
  markdownOf(outcome, extras).forEach(printResult);
}

/** The lines. None starts with a user's text, which GitLab could take for a quick action. */
export function markdownOf(outcome: Outcome, extras: Extras): string[] {
  const rowOf = (cells: string[]): string => `| ${cells.join(' | ')} |`;
  const asParagraph = (line: string): string[] => ['', line];
  const sections = outcome.comparisons.flatMap((comparison) => {
    const shown = shownOf(outcome, comparison).slice(0, MARKDOWN_ROWS);
    const linked = (test: string): string => asLink(asCode(test), extras.graphOf?.(comparison.metric, test));
    const { headings, rows } = tableOf(comparison, shown, linked);
    return [
      ...[
        `${asCode(comparison.metric)}: ${overviewOf(comparison)}`,
        ...notesOn(comparison, outcome.baseline_order, asCode),
        sentencesAbout(comparison, asCode).join(' '),
        rowOf(headings),
      ].flatMap(asParagraph),
      rowOf(['---', ...headings.slice(2).map(() => '--:'), '---']),
      ...rows.map(rowOf),
      ...restOf(comparison, shown).flatMap(asParagraph),
    ];
  });
  const preamble = preambleOf(outcome, extras, asCode).flatMap(asParagraph);
  return [`**${conclusionOf(outcome, asCode)}**`, ...preamble, ...sections];
}

function printDocument(outcome: Outcome, { notes, members }: Extras): void {
  const comparisons = outcome.comparisons.map((each) => ({
    ...each,
    sentences: [...notesOn(each, outcome.baseline_order), ...sentencesAbout(each)],
  }));
  const conclusion = conclusionOf(outcome, String);
  printJson({ ...outcome, ...members, conclusion, notes: notes?.(String) ?? [], comparisons });
}

function preambleOf(outcome: Outcome, { sides, notes }: Extras, show: Show): string[] {
  const spent = outcome.runs
    ? ` They ran in turns, ${countOf(outcome.runs, 'time')} in all${!outcome.passed && outcome.inconclusive > 0 ? ', which left some results unsettled' : ''}.`
    : '';
  return [(sides?.(show) ?? sidesOf(outcome, show)) + spent, ...(notes?.(show) ?? [])];
}

function sidesOf({ comparisons: [first] }: Outcome, show: Show): string {
  if (!first) return '';
  const candidate = first.candidate ? show(describeSide(first.candidate)) : 'local results';
  return `Baseline: ${show(describeSide(first.baseline))}. Candidate: ${candidate}.`;
}

/** What fails the gate comes first, so that no limit on the rows can hide it. */
function shownOf({ fail_on: failOn }: Outcome, { items }: Comparison): Item[] {
  const fails = (item: Item): boolean => !item.accepted && failsGate(item, failOn);
  const rest = items.filter((item) => !fails(item));
  let others = 0;
  return [
    ...items.filter(fails),
    ...rest.filter((item) => item.accepted),
    ...rest.filter((item) => !item.accepted && (item.status === 'improved' || others++ < OTHER_ROWS)),
  ];
}

function restOf({ items }: Comparison, shown: Item[]): string[] {
  const count = items.length - shown.length;
  return count > 0 ? [`And ${countOf(count, 'more test')}, which the JSON format lists.`] : [];
}

function tableOf(
  { sight, runs }: Examined,
  items: Item[],
  show: Show,
): { headings: string[]; rows: string[][] } {
  const columns = [...MEASURED, ...(runs ? PAIRED : sight ? JUDGED : [])];
  return {
    headings: ['Status', ...columns.map(([heading]) => heading), 'Test'],
    rows: items.map((item) => [
      statusOf(item),
      ...columns.map(([, cellOf]) => cellOf(item)),
      show(item.test),
    ]),
  };
}

function statusOf({ status, baseline_failed: failedBefore, accepted }: Item): string {
  if (accepted) return `${status} (accepted)`;
  return status === 'failed' && failedBefore ? 'failed before' : status;
}

function valueOf(value: number | null): string {
  return value === null
    ? '-'
    : String(Math.abs(value) >= 1e5 ? Math.round(value) : Number(value.toPrecision(5)));
}

const percentOf = (fraction: number): string => `${(100 * fraction).toFixed(1)}%`;

export function changeOf(fraction: number | null): string {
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

function conclusionOf(outcome: Outcome, show: Show): string {
  const { accepted, fail_on: failOn } = outcome;
  const besides = accepted > 0 ? ` besides ${countOf(accepted, 'accepted test')}` : '';
  if (outcome.passed) {
    const found = `no regression and no newly failing test${besides}`;
    const limit = limitOfAll(outcome.comparisons, show);
    if (limit.startsWith(UNTOLD)) return `Could not tell${limit.slice(UNTOLD.length)}. It found ${found}`;
    // On the spot, every result is either settled or unknown.
    if (outcome.runs && outcome.inconclusive > 0)
      return `Could not tell for ${countOf(outcome.inconclusive, 'result')}. It found ${found}, but ${limit}`;
    return `Passed: ${found}, but ${limit}`;
  }
  const counts = [
    countOf(outcome.regressed, 'regression'),
    countOf(outcome.newly_failing, 'newly failing test'),
    ...(failOn.includes('removed') ? [countOf(outcome.missing, 'missing test')] : []),
    ...(failOn.includes('inconclusive') ? [countOf(outcome.inconclusive, 'inconclusive result')] : []),
  ];
  return `Failed: ${counts.join(', ')}${besides && `,${besides}`}`;
}
