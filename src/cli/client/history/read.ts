import { type ActionHistory, readActionHistory } from '../../../formats/results/action-history.js';
import { readText } from '../reports/files.js';
import { type Source, sourceOf } from '../reports/source.js';

/** Its tests are those of all its entries, so that it can be held against a suite as one file. */
export type HistorySource = Source & { history: ActionHistory };

export const isHistory = (source: Source): source is HistorySource => 'history' in source;

export async function readSourceOrHistory(path: string): Promise<Source | HistorySource> {
  const text = await readText(path);
  const history = readActionHistory(text);
  if (!history) return sourceOf(text);
  const { lists, ownMetrics, warnings } = history;
  const tests = lists.flatMap(({ entries }) => entries.flatMap((entry) => entry.tests));
  const format = 'github-action-benchmark history';
  return { kind: 'results', format, suite: undefined, document: { tests }, ownMetrics, warnings, history };
}
