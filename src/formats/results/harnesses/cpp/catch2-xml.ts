// What a benchmark prints lands in the middle of Catch2's tags, where an XML parser would stop. So the few tags
// that matter are picked out.
import { FormatError, quote } from '../../../format-error.js';
import type { Adapter } from '../../adapter.js';
import { FAIL } from '../../collector.js';
import { type Line, lineError } from '../../reading/lines.js';
import { secondsOn } from '../../figures/numbers.js';
import { addRows, type Row } from '../../reading/rows.js';

const ROOT = /(?:^|>\s*)<(?:Catch2TestRun|Catch)(?:[\s>]|$)/;
const TAG =
  /<(\/?)(Catch2TestRun|Catch|TestCase|Section|BenchmarkResults|mean|failed|Skip|OverallResult)((?:\s+[\w-]+\s*=\s*(?:"[^"]*"|'[^']*'))*)(\s*\/>|(?![\w-]))/g;
const ENTITIES: Record<string, string> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };

export const catch2Xml: Adapter<Line[]> = {
  format: 'Catch2 XML',
  recognises: (lines) => lines.some(({ text }) => ROOT.test(text)),
  read(lines, results) {
    const rows: Row[] = [];
    const path: string[] = [];
    let isOpen = false;
    for (const { tag, isEnd, isEmpty, attribute, line } of tagsIn(lines)) {
      const samples = rows.at(-1)?.samples;
      if (tag.startsWith('Catch')) isOpen = !isEnd;
      else if (tag === 'TestCase' || tag === 'Section') {
        if (isEnd) path.pop();
        else if (!isEmpty) path.push(attribute('name'));
      } else if (isEnd) continue;
      else if (tag === 'BenchmarkResults') {
        const name = attribute('name') || path.join('/');
        if (name === '') throw lineError(line, "has no benchmark's name");
        rows.push({ name, longName: [...path, name].join('/'), samples: [] });
      } else if (tag === 'mean') samples?.push({ execution_time: secondsOn(line, attribute('value'), 'ns') });
      else if (tag === 'failed') samples?.push({ execution_status: FAIL });
      else if (tag === 'Skip') results.skip(path.join('/'));
      else if (attribute('success') === 'false') results.mayLackResults(path.join('/'));
    }
    const last = lines.at(-1);
    if (isOpen && last) {
      throw new FormatError(
        `The XML ends at line ${last.number}, ${quote(last.text)}, before it is complete`,
      );
    }
    for (const { name, samples } of rows) if (samples.length === 0) results.cutShort(name);
    addRows(rows, results);
  },
};

interface Tag {
  tag: string;
  isEnd: boolean;
  isEmpty: boolean;
  attribute: (name: string) => string;
  line: Line;
}

function* tagsIn(lines: Line[]): Generator<Tag> {
  let index = 0;
  let lineEnd = lines[0]?.text.length ?? 0;
  const xml = lines.map(({ text }) => text).join('\n');
  for (const { 1: slash, 2: tag = '', 3: attributes = '', 4: close, index: at } of xml.matchAll(TAG)) {
    while (at > lineEnd) lineEnd += 1 + (lines[++index]?.text.length ?? 0);
    const attribute = (name: string): string => {
      const all = attributes.matchAll(/([\w-]+)\s*=\s*("[^"]*"|'[^']*')/g);
      return unescape([...all].find(([, key]) => key === name)?.[2]?.slice(1, -1) ?? '').trim();
    };
    const line = lines[index];
    if (line) yield { tag, isEnd: slash === '/', isEmpty: close !== '', attribute, line };
  }
}

function unescape(text: string): string {
  return text.replace(
    /&(?:(lt|gt|amp|quot|apos)|#(x[\da-f]+|\d+));/gi,
    (whole, name?: string, code?: string) => {
      const point = Number(code?.replace(/^x/i, '0x'));
      const isCharacter = point > 0 && point <= 0x10ffff && (point < 0xd800 || point > 0xdfff);
      return ENTITIES[name ?? ''] ?? (isCharacter ? String.fromCodePoint(point) : whole);
    },
  );
}
