// mitata's own format and its Markdown, from version 0.1 on.
import type { Adapter } from '../../adapter.js';
import { type Collector, FAIL, type Sample } from '../../collector.js';
import { type Line, lineError } from '../../reading/lines.js';
import { numberOn, secondsOn, ungroup } from '../../figures/numbers.js';
import { addRows } from '../../reading/rows.js';
import { shift } from '../../figures/units.js';

// Other figures or nothing follow the time, where Rust's harness has "(+/-".
const RESULT = /^(?:(.*\S)\s+)?(\d\S*)\s(\S+)\/iter(?=\s+\(?\s*\d|\s*!?$)/;
const HEADER = /^benchmark\s+(?:avg \(min|time \(avg\))/;
const MARKDOWN_HEADER = /^\|(.*)\|\s+avg\s+\|\s+min\s+\|/;
const RULE = /^(-{20,})(?: -+)?$/;
const ERROR = /^(.*?\S)(\s+)error: /;
const HEAP = /….*\)\s+(\d\S*)\s+([kmgt]?)b(?:\s|$)/;
const COLLECTING = /gc\(.*\)\s+(\d\S*)\s+(\S?s)(?:\s|$)/;
const COUNTER = /(\d[\d.]*)([kMGT]?) (cycles|instructions|c-refs|c-misses|branch misses)\b/g;

export const mitataText: Adapter<Line[]> = {
  format: 'mitata',
  recognises: (lines) =>
    lines.some(({ text }) => HEADER.test(text) || (text.includes('/iter') && /…|^\|.*\/iter`/.test(text))) ||
    (lines.some(({ text }) => text.includes(' … ')) && lines.some(isResult)),
  read(lines, results) {
    const rows: { name: string; samples: [Sample] }[] = [];
    let [group, nextGroup] = ['', ''];
    let nameWidth = 0;
    for (const given of lines) {
      const line = withoutMarkdown(given);
      const [, name, time, unit] = isResult(line) ? (RESULT.exec(line.text) ?? []) : [];
      const [, failed, gap] = ERROR.exec(line.text) ?? [];
      const heading = MARKDOWN_HEADER.exec(given.text)?.[1]?.trim();
      const rule = RULE.exec(line.text)?.[1];
      if (time !== undefined && unit !== undefined) {
        if (name === undefined) throw lineError(line, "has no benchmark's name");
        const seconds = secondsOn(line, ungroup(time.replaceAll("'", '')), unit === 'm' ? 'min' : unit);
        rows.push({ name: group + name, samples: [{ execution_time: seconds }] });
      } else if (failed !== undefined && (gap !== ' ' || failed.length === nameWidth)) {
        // Unlike a log, it is in the column of the times.
        rows.push({ name: group + failed, samples: [{ execution_status: FAIL }] });
      } else if (heading !== undefined) group = groupIn(heading);
      else if (line.text.startsWith('• ')) nextGroup = groupIn(line.text);
      else if (rule !== undefined) [group, nextGroup, nameWidth] = [nextGroup, '', rule.length - 15];
      else addDetails(line, rows.at(-1)?.samples[0] ?? {}, results);
    }
    addRows(rows, results);
  },
};

function isResult({ text }: Line): boolean {
  return text.includes('/iter') && RESULT.test(text) && !/(?:^|\.\.\. )bench:\s/.test(text);
}

function withoutMarkdown(line: Line): Line {
  const [, name, rest] = /^\| (.*?) \| (`.*|error: .*)$/.exec(line.text) ?? [];
  if (name === undefined || rest === undefined) return line;
  return { ...line, text: `${name.trim()}  ${rest.replace(/[`|]/g, '').trim()}` };
}

function groupIn(heading: string): string {
  return heading.startsWith('• ') ? `${heading.slice(2).trim()}/` : '';
}

function addDetails(line: Line, sample: Sample, results: Collector): void {
  const [, heap, prefix] = HEAP.exec(line.text) ?? [];
  if (heap !== undefined) sample.mem_bytes = numberOn(line, heap) * 1024 ** powerOf(prefix);
  const [, time, unit] = COLLECTING.exec(line.text) ?? [];
  if (time !== undefined && unit !== undefined) {
    sample[results.ownMetric('gc_time', 'seconds')] = secondsOn(line, time, unit);
  }
  if (!/ ipc | cycles\s+\S+ instructions/.test(line.text)) return;
  for (const [, count = '', multiple, counter = ''] of line.text.matchAll(COUNTER)) {
    if (counter !== 'cycles' && counter !== 'instructions') results.leaveOut(counter);
    else sample[counter] = shift(numberOn(line, count), 3 * powerOf(multiple));
  }
}

function powerOf(prefix: string | undefined): number {
  return prefix ? 'kmgt'.indexOf(prefix.toLowerCase()) + 1 : 0;
}
