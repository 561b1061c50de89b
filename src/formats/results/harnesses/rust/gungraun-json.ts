import { isJsonObject } from '../../../syntax/json/read.js';
import type { Adapter } from '../../adapter.js';
import { type Count, gungraunName, gungraunSample } from './gungraun-events.js';
import {
  asEntries,
  asName,
  asNumber,
  hasEntryWith,
  type JsonObject,
  member,
} from '../../reading/json-values.js';
import { addRows } from '../../reading/rows.js';

/** One summary for each benchmark, whose layout has changed with nearly every version. */
export const gungraunJson: Adapter<unknown> = {
  format: 'gungraun JSON',
  recognises: (document) =>
    hasEntryWith([document].flat(), 'module_path') &&
    hasEntryWith([document].flat(), 'profiles', 'callgrind_summary'),
  read(document, results) {
    for (const [summary] of asEntries([document].flat(), '')) {
      const id = summary.id == null ? undefined : asName(summary.id, 'id');
      const name = gungraunName(asName(summary.module_path, 'module_path'), id);
      const counts = toolsIn(summary).flatMap(([tool, part]) => countsIn(totalOf(part), tool, name));
      if (counts.length === 0) results.skip(name);
      else addRows([{ name, samples: [gungraunSample(counts, results)] }], results);
    }
  },
};

function toolsIn(summary: JsonObject): [tool: string, part: unknown][] {
  const key = 'profiles' in summary ? 'profiles' : 'tool_summaries';
  const tools = asEntries(summary[key] ?? [], key).map(([profile, where]): [string, unknown] => [
    asName(profile.tool, `${where}.tool`).toLowerCase(),
    profile.data ?? profile.summaries,
  ]);
  const old = summary.callgrind_summary;
  return [['callgrind', member(old, 'callgrind_run') ?? member(old, 'summaries')], ...tools];
}

/** perf has no total, and nor have the first versions. Their only part, or first, stands for it. */
function totalOf(part: unknown): unknown {
  const total = member(part, 'total');
  const metrics = member(total, 'metrics');
  if (total !== undefined && !(isJsonObject(metrics) && Object.keys(metrics).length === 0)) return total;
  return [member(part, 'parts') ?? part].flat()[0];
}

function countsIn(node: unknown, tool: string, name: string): Count[] {
  return Object.entries(isJsonObject(node) ? node : {}).flatMap(([event, entry]): Count[] => {
    if (['regressions', 'tool_run', 'details'].includes(event)) return [];
    const figure = newFigureOf(entry);
    if (figure === undefined) return countsIn(entry, tool, name);
    if (figure === null) return [];
    const value = member(figure, 'Int') ?? member(figure, 'Float') ?? member(figure, 'value') ?? figure;
    const unit = member(figure, 'unit');
    const count = { tool, event, value: asNumber(value, `${event} of ${name}`) };
    return [typeof unit === 'string' ? { ...count, unit } : count];
  });
}

/** This run's figure, as opposed to the baseline's. Undefined if the entry has none. */
function newFigureOf(entry: unknown): unknown {
  const either = member(entry, 'metrics');
  const both = member(either, 'Both');
  return (
    (Array.isArray(both) ? both[0] : member(either, 'Left')) ??
    member(member(entry, 'values') ?? entry, 'new')
  );
}
