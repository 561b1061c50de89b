import type { Adapter } from '../../adapter.js';
import type { Collector, Sample } from '../../collector.js';
import { type Line, lineError } from '../../reading/lines.js';
import { figureOn } from '../../figures/numbers.js';
import { addRows } from '../../reading/rows.js';

// The estimates start with a digit. Changes against a baseline are percentages, and clocks in logs have colons.
const ESTIMATES = /(?:^|\s)(time|thrpt):\s*\[\s*(\d[^%:"]*)$/;
const PROGRESS = /^Benchmarking\s+(.+): (Analyzing$|Warming up|Collecting)/;
const NOT_A_NAME = /^(?:Benchmarking\s|Found \d+ outliers|\d+ \([\d.]+%\)|change:)|(?:time|thrpt):\s*\[/;

export const criterion: Adapter<Line[]> = {
  format: 'Criterion',
  recognises: (lines) => lines.some(({ text }) => ESTIMATES.exec(text)?.[1] === 'time' && text.endsWith(']')),
  read(lines, results) {
    const rows: { name: string; samples: [Sample] }[] = [];
    const begun = new Set<string>();
    let announced: string | undefined;
    for (const [index, line] of lines.entries()) {
      const [, running, stage] = PROGRESS.exec(line.text) ?? [];
      if (running !== undefined) begun.add(running);
      if (stage === 'Analyzing') announced = running;
      const match = ESTIMATES.exec(line.text);
      if (!match) continue;
      const [metric, value] = figureOn(line, ...middleOf(match[2] ?? '', line), results);
      if (match[1] === 'time') {
        const name =
          line.text.slice(0, match.index).trim() || announced || wrappedName(line, lines[index - 1]);
        rows.push({ name, samples: [{ [metric]: value }] });
        announced = undefined;
        continue;
      }
      const sample = rows.at(-1)?.samples[0];
      if (!sample || (metric in sample && !isScoreOfBytes(metric, sample)))
        throw lineError(line, "has a throughput with no 'time:' line before it");
      sample[metric] = value;
      if (metric === 'bytes_per_second') sample.score ??= value;
    }
    addRows(rows, results);
    warnOfUnfinished(begun, rows, results);
  },
};

/** A rate of bytes is the score until a rate of elements comes. */
function isScoreOfBytes(metric: string, sample: Sample): boolean {
  return metric === 'score' && sample.score === sample.bytes_per_second;
}

function middleOf(estimates: string, line: Line): [value: string, unit: string] {
  const [, value, unit] = /^\S+\s+\S+\s+(\S+)\s+(\S+)\s+\S+\s+[^\s\]]+\s*\]$/.exec(estimates) ?? [];
  if (value !== undefined && unit !== undefined) return [value, unit];
  throw lineError(line, "cannot be read; expected three estimates, as in '[1.1 ms 1.2 ms 1.3 ms]'");
}

function wrappedName(line: Line, before: Line | undefined): string {
  if (before && !NOT_A_NAME.test(before.text)) return before.text;
  throw lineError(line, "has no benchmark's name, on it or on the line before");
}

function warnOfUnfinished(begun: Set<string>, rows: { name: string }[], results: Collector): void {
  for (const { name } of rows) begun.delete(name);
  for (const name of begun) results.cutShort(name);
}
