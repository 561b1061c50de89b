export type Cell = string | number | null | undefined;

// Spreadsheets skip leading blanks, and some take the full-width signs too.
const FORMULA = /^[\t\r\n]|^\s*[=+\-@＝＋－＠]/;
// Where the list separator is one of these, a spreadsheet splits at it, even inside quotes that did not open the cell.
const FORMULA_AFTER_SEPARATOR = /(?<=[;\t\r\n])(?=[ "]*[=+\-@＝＋－＠])/g;

/** CSV as in RFC 4180, in which text never runs as a formula. The BOM tells Excel that it is UTF-8. */
export function writeCsv(rows: readonly (readonly Cell[])[]): string {
  return `\uFEFF${rows.map((row) => `${row.map(writeCell).join()}\r\n`).join('')}`;
}

function writeCell(cell: Cell): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  const text = (FORMULA.test(cell) ? "'" : '') + cell.replace(FORMULA_AFTER_SEPARATOR, "'");
  return `"${text.replaceAll('"', '""')}"`;
}
