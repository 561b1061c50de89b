// gungraun was called iai-callgrind, which grew out of iai. All three print alike.
import type { Adapter } from '../../adapter.js';
import { type Count, gungraunName, gungraunSample } from './gungraun-events.js';
import { type Line, lineError } from '../../reading/lines.js';
import { numberOn } from '../../figures/numbers.js';
import { addRows } from '../../reading/rows.js';

// What follows the id's colon describes the arguments, and is cut short.
const HEADER = /^([\p{L}\p{N}_#]+(?:::[\p{L}\p{N}_#]+)+)(?:\s+([\p{L}\p{N}_]+)(?::|$)|\s|$)/u;
const TOOL = /^\|?=+ (\w+) =+$/;
// The figure after the bar is the baseline's.
const COUNT =
  /^(?:\|\s*)?(\w[\w /+:.=,-]*?)(?: \[(\S+)\])?:\s+(\d[\d.,e+-]*|N\/A)\s*\|\s*(?:\d\S*|N\/A)(?:\s|$)/;
const OLD_COUNT =
  /^(Instructions|Estimated Cycles|Total read\+write|(?:L1|L2|RAM)(?: Data)? (?:Hits|Accesses))():\s+(\d\S*)(?:\s+\(.*\))?$/;

const countOn = ({ text }: Line): RegExpExecArray | null => COUNT.exec(text) ?? OLD_COUNT.exec(text);

export const gungraunText: Adapter<Line[]> = {
  format: 'gungraun',
  recognises: (lines) =>
    lines.some(({ text }) => OLD_COUNT.exec(text)?.[1] === 'Estimated Cycles') ||
    (lines.some(({ text }) => HEADER.test(text)) && lines.some(({ text }) => COUNT.test(text))),
  read(lines, results) {
    const benchmarks: { name: string; counts: Map<string, Count> }[] = [];
    let tool = '';
    let isComparison = false;
    const begin = (name: string): void => {
      benchmarks.push({ name, counts: new Map() });
      [tool, isComparison] = ['callgrind', false];
    };
    for (const [index, line] of lines.entries()) {
      const [, path, id] = HEADER.exec(line.text) ?? [];
      if (path !== undefined) begin(gungraunName(path, id));
      tool = TOOL.exec(line.text)?.[1]?.toLowerCase() ?? tool;
      isComparison ||= /^(?:\|-)?Comparison with /.test(line.text);
      const [, event, unit, value] = countOn(line) ?? [];
      if (event === undefined || value === undefined || value === 'N/A' || isComparison) continue;
      const before = lines[index - 1]?.text ?? '';
      if (event === 'Instructions' && !COUNT.test(line.text) && /^\w+$/.test(before)) begin(before);
      const counts = benchmarks.at(-1)?.counts;
      if (!counts) throw lineError(line, "has no benchmark's name before it");
      // Where each thread's counts are shown, the total comes last.
      counts.set(`${tool} ${event}`, { tool, event, value: numberOn(line, value), unit: unit || undefined });
    }
    const rows = benchmarks
      .filter(({ counts }) => counts.size > 0)
      .map(({ name, counts }) => ({ name, samples: [gungraunSample([...counts.values()], results)] }));
    addRows(rows, results);
  },
};
