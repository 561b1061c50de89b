import type { Adapter } from '../../adapter.js';
import type { JsonDocument } from '../../reading/find-json.js';
import { member } from '../../reading/json-values.js';
import { type Line, lineOf } from '../../reading/lines.js';
import { goText } from './text.js';

/** Its events carry Go's usual text in pieces, and those of several packages may be mixed. */
export const goJson: Adapter<JsonDocument[]> = {
  format: 'go test -json',
  recognises: (documents) =>
    documents.some(({ value }) => [value].flat().some((event) => outputOf(event) !== undefined)),
  read(documents, results) {
    const packages = new Map<string, { lines: Line[]; unfinished: string }>();
    for (const { value, line } of documents) {
      for (const event of [value].flat()) {
        const given = member(event, 'Package');
        const path = typeof given === 'string' ? given : '';
        const output = packages.get(path) ?? { lines: [lineOf(line.number, `pkg: ${path}`)], unfinished: '' };
        packages.set(path, output);
        const texts = (output.unfinished + (outputOf(event) ?? '')).split(/\r?\n/);
        output.unfinished = texts.pop() ?? '';
        for (const text of texts) output.lines.push(lineOf(line.number, text));
      }
    }
    const last = documents.at(-1)?.line.number ?? 0;
    for (const { lines, unfinished } of packages.values()) {
      goText.read([...lines, lineOf(last, unfinished)], results);
    }
  },
};

function outputOf(event: unknown): string | undefined {
  const output = member(event, 'Output');
  return typeof output === 'string' && member(event, 'Action') === 'output' ? output : undefined;
}
