import { quote } from '../../../format-error.js';
import type { Adapter } from '../../adapter.js';
import type { Sample } from '../../collector.js';
import { type Line, lineError } from '../../reading/lines.js';
import { numberOn, secondsOn } from '../../figures/numbers.js';
import { standardFigure } from '../../figures/standard.js';

// The estimates start with a digit. Changes against a baseline are percentages, and clocks in logs have colons.
const ESTIMATES = /(?:^|\s)(time|thrpt):\s*\[\s*(\d[^%:]*)$/;
const ANALYZING = /^Benchmarking\s+(.+): Analyzing$/;
const NOT_A_NAME = /^(?:Benchmarking\s|Found \d+ outliers|\d+ \([\d.]+%\)|change:)|(?:time|thrpt):\s*\[/;

export const criterion: Adapter<Line[]> = {
  format: 'Criterion',
  recognises: (lines) => lines.some(({ text }) => ESTIMATES.exec(text)?.[1] === 'time'),
  read(lines, results) {
    const rows: { name: string; sample: Sample }[] = [];
    let announced: string | undefined;
    for (const [index, line] of lines.entries()) {
      announced = ANALYZING.exec(line.text)?.[1] ?? announced;
      const match = ESTIMATES.exec(line.text);
      if (!match) continue;
      const [value, unit] = middleOf(match[2] ?? '', line);
      if (match[1] === 'time') {
        const name =
          line.text.slice(0, match.index).trim() || announced || wrappedName(line, lines[index - 1]);
        rows.push({ name, sample: { execution_time: secondsOn(line, value, unit) } });
        announced = undefined;
      } else {
        const sample = rows.at(-1)?.sample;
        if (!sample || 'score' in sample)
          throw lineError(line, "has a throughput with no 'time:' line before it");
        sample.score = perSecond(value, unit, line);
      }
    }
    for (const { name, sample } of rows) {
      results.claim(name);
      results.addSample(name, sample);
    }
  },
};

function middleOf(estimates: string, line: Line): [value: string, unit: string] {
  const [, value, unit] = /^\S+\s+\S+\s+(\S+)\s+(\S+)\s+\S+\s+[^\s\]]+\s*\]$/.exec(estimates) ?? [];
  if (value !== undefined && unit !== undefined) return [value, unit];
  throw lineError(line, "cannot be read; expected three estimates, as in '[1.1 ms 1.2 ms 1.3 ms]'");
}

function wrappedName(line: Line, before: Line | undefined): string {
  if (before && !NOT_A_NAME.test(before.text)) return before.text;
  throw lineError(line, "has no benchmark's name, on it or on the line before");
}

function perSecond(value: string, unit: string, line: Line): number {
  const rate = unit.endsWith('/s') ? standardFigure(numberOn(line, value), unit)?.[1] : undefined;
  if (rate !== undefined) return rate;
  throw lineError(line, `has the unknown unit ${quote(unit)}; expected one such as MiB/s or Kelem/s`);
}
