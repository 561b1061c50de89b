import type { Adapter } from '../../adapter.js';
import { type Collector, FAIL, type Sample } from '../../collector.js';
import { isRemark, type Line, lineError } from '../../reading/lines.js';
import { figureOn, numberOn, ungroup } from '../../figures/numbers.js';
import { shift } from '../../figures/units.js';

const NAMED = /^test\s+(\S.*?)\s\.\.\.(?:\s+(.*))?$/;
const LOOKS_MEASURED = /(?:^|\.\.\.\s+)bench:\s*\d|\/iter\s+\(\+\/-/;
const FIGURES =
  /(?:^|\s)bench:\s*(\S+)\s+(\S+\/(?:iter|s|op))(?:\s+\(\+\/-\s*[\d.,]+\))?(?:\s+=\s+(\S+)\s+MB\/s)?$/;
const EXPECTED = "expected a result such as 'test sort ... bench: 1,234 ns/iter (+/- 56)'";

export const cargoBench: Adapter<Line[]> = {
  format: 'cargo bench',
  recognises: (lines) => lines.some((line) => LOOKS_MEASURED.test(line.text) && !isRemark(line)),
  read(lines, results) {
    // Warnings and the benchmark's own output may come between its name and its figures.
    let waiting: string | undefined;
    for (const line of lines.filter((each) => !isRemark(each))) {
      const [, named, rest = ''] = NAMED.exec(line.text) ?? [];
      const name = named?.trim() ?? waiting;
      const outcome = named === undefined ? line.text : rest;
      if (LOOKS_MEASURED.test(line.text) || rest.startsWith('bench:')) {
        if (name === undefined) throw lineError(line, `has no benchmark's name; ${EXPECTED}`);
        results.claim(name);
        results.addSample(name, readFigures(line, results));
        waiting = undefined;
      } else if (name !== undefined && outcome === 'FAILED') {
        results.addSample(name, { execution_status: FAIL });
        waiting = undefined;
      } else {
        waiting = /^(?:ok$|ignored)/.test(outcome) ? undefined : name;
      }
    }
    if (waiting !== undefined) results.cutShort(waiting);
  },
};

function readFigures(line: Line, results: Collector): Sample {
  const [, time, unit, rate] = FIGURES.exec(line.text) ?? [];
  if (time === undefined || unit === undefined) throw lineError(line, `cannot be read; ${EXPECTED}`);
  const [metric, value] = figureOn(line, ungroup(time), unit, results);
  const bytes = rate === undefined ? undefined : shift(numberOn(line, ungroup(rate)), 6);
  return { score: bytes, bytes_per_second: bytes, [metric]: value };
}
