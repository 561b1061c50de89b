import type { Adapter } from '../../adapter.js';
import { type Line, lineError } from '../../reading/lines.js';
import { numberOn, ungroup } from '../../figures/numbers.js';
import { addRows, type Row } from '../../reading/rows.js';

const RESULT = /^(.*\S)\s+x\s+(\S+)\s+ops\/sec(?:\s|$)/;
const SAMPLED = /\((\d+) runs? sampled\)/;
// Its manual has people print this, and the answer changes from run to run.
const WINNER = /\b(?:fastest|slowest)\b/i;

export const benchmarkJs: Adapter<Line[]> = {
  format: 'Benchmark.js',
  recognises: (lines) => lines.some(({ text }) => text.includes('ops/sec') && RESULT.test(text)),
  read(lines, results) {
    const rows: Row[] = [];
    let title: string | undefined;
    for (const line of lines) {
      const [, name, rate] = RESULT.exec(line.text) ?? [];
      const runs = SAMPLED.exec(line.text)?.[1];
      if (name !== undefined && rate !== undefined) {
        const samples = [{ score: numberOn(line, ungroup(rate)) }];
        if (runs === '0') results.skip(name);
        else rows.push({ name, longName: title && `${title}/${name}`, samples });
      } else if (
        runs !== undefined ||
        (/\sx\s+[\d,.]+(?:\s+o\S{0,5})?$/.test(line.text) && line === lines.at(-1))
      ) {
        throw lineError(line, "cannot be read; expected a result such as 'sort x 1,234 ops/sec ±0.50%'");
      } else if (line.raw.endsWith(': ')) {
        // This is all that it prints of a benchmark that threw.
        results.warnOf('These may be benchmarks that failed', line.text.slice(0, -1));
      } else if (WINNER.test(line.text)) title = undefined;
      else if (/[\p{L}\p{N}]/u.test(line.text)) title = line.text;
    }
    addRows(rows, results);
  },
};
