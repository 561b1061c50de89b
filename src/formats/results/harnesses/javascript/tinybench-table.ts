// What `console.table(bench.table())` prints, in Node, Deno or Bun.

import { type FormatError, quote } from '../../../format-error.js';
import { toMetricValue } from '../../../report/metric-value.js';
import type { Adapter } from '../../adapter.js';
import { type Collector, FAIL, type Sample } from '../../collector.js';
import { type Line, lineError } from '../../reading/lines.js';
import { ungroup } from '../../figures/numbers.js';
import { addRows, type Row } from '../../reading/rows.js';
import { toSeconds } from '../../figures/units.js';

const BAR = '│';
const CELL = /\s*('(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|`(?:\\.|[^`\\])*`|[^│]*?)\s*│/gy;
const ESCAPES: Record<string, string> = { n: '\n', t: '\t', r: '\r' };
// The better column comes first.
const TIMES = [
  /^latency med(?:ian)? \((.?s)\)$/i,
  /^(?:latency (?:avg|average)|average time) \(([nuµm]?s)\)$/i,
];
const RATE = /^(?:throughput \w+ \(ops\/s\)|ops\/sec)$/i;
const REPEATS_OR_DESCRIBES = /^(?:\(\w+\)|margin|samples|remarks|error|stack|values|)$/i;

export const isNameColumn = (title: string): boolean => /^task name$/i.test(title);

export const tinybenchTable: Adapter<Line[]> = {
  format: 'tinybench',
  recognises: (lines) => lines.some(({ text }) => isHeader(cellsOf(text))),
  read(lines, results) {
    const rows: Row[] = [];
    let columns: string[] | undefined;
    let title: string | undefined;
    for (const line of lines) {
      const cells = cellsOf(line.text);
      if (isHeader(cells)) columns = cells;
      else if (line.text.includes('└─')) [columns, title] = [undefined, undefined];
      else if (columns && line.text.includes(BAR)) rows.push(...readRow(line, columns, title, results));
      else if (!columns && cells.length === 0 && !line.text.includes('──')) title = line.text;
    }
    if (columns) results.warn('The table has no last line, so it may lack results');
    addRows(rows, results);
  },
};

function isHeader(cells: string[]): boolean {
  return cells.some(isNameColumn) && cells.some((cell) => /latency|time|ops\//i.test(cell));
}

/** Whatever stands before the first bar is a task runner's prefix. */
function cellsOf(text: string): string[] {
  const start = text.indexOf(BAR);
  return start < 0 ? [] : Array.from(text.slice(start + 1).matchAll(CELL), ([, cell = '']) => unquoted(cell));
}

function unquoted(cell: string): string {
  if (!/^(['"`]).*\1$/.test(cell)) return cell;
  return cell.slice(1, -1).replace(/\\([^xu])/g, (_, character: string) => ESCAPES[character] ?? character);
}

function readRow(line: Line, columns: string[], title: string | undefined, results: Collector): Row[] {
  const cells = cellsOf(line.text);
  if (cells.length !== columns.length) {
    throw lineError(line, `has ${cells.length} cells, but the table has ${columns.length} columns`);
  }
  const name = cells[columns.findIndex(isNameColumn)]?.trim() ?? '';
  const samples = tableSamples(
    columns.map((column, index) => [column, cells[index] ?? '']),
    results,
    (cell) => lineError(line, `has the value ${quote(cell)}; expected a number such as 1234.5`),
  );
  if (samples.length > 0 && name === '') throw lineError(line, "has no task's name");
  if (samples.length > 0) return [{ name, longName: title && `${title}/${name}`, samples }];
  if (name !== '') results.skip(name);
  return [];
}

/** One row's cells, each with its column's title. Gives no samples if the task did not run. */
export function tableSamples(
  cells: [column: string, cell: string][],
  results: Collector,
  refuse: (cell: string) => FormatError,
): Sample[] {
  const filled = cells.filter(([, cell]) => cell !== '' && cell !== 'N/A');
  // Version 2 has no column for an error.
  if (
    filled.some(
      ([column, cell]) => /^(?:error|stack)$/i.test(column) || (RATE.test(column) && cell === 'NaN'),
    )
  )
    return [{ execution_status: FAIL }];
  for (const [column] of filled) {
    const isKnown = [...TIMES, RATE, REPEATS_OR_DESCRIBES].some((known) => known.test(column));
    if (!isKnown && !isNameColumn(column)) results.leaveOut(column);
  }
  for (const wanted of [...TIMES, RATE]) {
    const [column, cell] = filled.find(([title]) => wanted.test(title)) ?? [];
    if (column === undefined || cell === undefined) continue;
    // Only a rate has commas, and it is a whole number.
    const figure = cell.replace(/\s*±.*/, '');
    const value = toMetricValue('Real', wanted === RATE ? ungroup(figure) : figure);
    if (typeof value !== 'number') throw refuse(cell);
    return [
      wanted === RATE
        ? { score: value }
        : { execution_time: toSeconds(value, wanted.exec(column)?.[1] ?? '') },
    ];
  }
  return [];
}
