import type { Adapter } from '../../adapter.js';
import { catch2Name } from './catch2-names.js';
import { FAIL } from '../../collector.js';
import { type Line, lineError } from '../../reading/lines.js';
import { secondsOn } from '../../figures/numbers.js';
import { addRows, type Row } from '../../reading/rows.js';

const HEADER = /^benchmark name\s+samples\s+iterations\s+(estimated|est run time|mean)$/;
// Samples, iterations, and a time: the mean with --benchmark-no-analysis, else only a forecast.
const START = /^(?:(.*\S)\s+)?\d[\d,]*\s+\d[\d,]*\s+(\S+)\s+(ns|us|ms|s|m)$/;
const ESTIMATES = /^(-?[\d.]\S*|-?nan)\s+(\S+)(?:\s+(?:-?[\d.]\S*|-?nan)\s+\S+){2}$/;
const FAILED = /^(?:(.*\S)\s+)?Benchmark failed \(/;
const RULE = /^-{20,}$/;
const VERDICT = /[:(]\d+\)?: (FAILED|SKIPPED):$/;

export const catch2Text: Adapter<Line[]> = {
  format: 'Catch2',
  recognises: (lines) => lines.some(({ text }) => HEADER.test(text)),
  read(lines, results) {
    const rows: Row[] = [];
    let table: { hasAnalysis: boolean; width: number } | undefined;
    let testCase = '';
    /** The lines since the last rule or figures, and those between the two rules before. */
    let [recent, ruled]: [Line[], Line[]] = [[], []];
    for (const line of lines) {
      const lastColumn = HEADER.exec(line.text)?.[1];
      const verdict = VERDICT.exec(line.text)?.[1];
      const waiting = rows.at(-1)?.samples.length === 0 ? rows.at(-1)?.samples : undefined;
      const start = table && (FAILED.exec(line.text) ?? START.exec(line.text));
      const estimates = ESTIMATES.exec(line.text);
      if (lastColumn !== undefined) {
        const hasAnalysis = lastColumn !== 'mean';
        table = { hasAnalysis, width: line.text.indexOf('samples') - (hasAnalysis ? 2 : 7) };
      } else if (RULE.test(line.text)) [recent, ruled] = [[], recent];
      else if (/^(?:\.{20,}|={20,})$/.test(line.text)) {
        testCase = ruled.map(({ text }) => text).join('/');
        table = undefined;
      } else if (verdict !== undefined) {
        if (verdict === 'SKIPPED') results.skip(testCase);
        else results.mayLackResults(testCase);
        table = undefined;
      } else if (table && start) {
        const [, head, time, unit] = start;
        let samples = time === undefined && head === undefined ? waiting : undefined;
        if (!samples) {
          const name = catch2Name(head, line, recent, table.width) || testCase;
          if (name === '') throw lineError(line, "has no benchmark's name");
          rows.push({ name, longName: `${testCase}/${name}`, samples: (samples = []) });
        }
        if (time === undefined) samples.push({ execution_status: FAIL });
        else if (!table.hasAnalysis) samples.push({ execution_time: seconds(line, time, unit) });
        recent = [];
      } else if (table && estimates) {
        // The first three are of the mean, and the next of the deviation.
        waiting?.push({ execution_time: seconds(line, estimates[1], estimates[2]) });
        recent = [];
      } else recent.push(line);
    }
    for (const { name, samples } of rows) if (samples.length === 0) results.cutShort(name);
    addRows(rows, results);
  },
};

function seconds(line: Line, time = '', unit = ''): number {
  return secondsOn(line, time, unit === 'm' ? 'min' : unit);
}
