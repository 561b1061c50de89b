import type { Show } from '../../../stats/compare/sight.js';
import { asCode } from '../../terminal/markdown.js';
import { countOf, printJson, printResult } from '../../terminal/output.js';
import type { GateOptions } from '../gate/options.js';
import { changeOf } from '../gate/print.js';
import { parentsOf, shortHash } from '../git/history.js';
import { subjectOf } from '../measure/commits.js';
import type { Finding } from './hunt.js';

const COMMITS_SHOWN = 50;

export async function printFinding(finding: Finding, { format }: GateOptions): Promise<void> {
  if (format === 'json') {
    printJson({ ...finding, conclusion: conclusionOf(finding, String) });
    return;
  }
  const { candidates, broken, runs } = finding;
  const [show, mark, bullet] = format === 'markdown' ? [asCode, '**', '- '] : [String, '', '  '];
  printResult(mark + conclusionOf(finding, show) + mark);
  if (candidates.length > 0) printResult('');
  for (const commit of candidates.slice(0, COMMITS_SHOWN))
    printResult(
      `${bullet}${show(commit)} ${show(await subjectOf(commit))}${broken.includes(commit) ? ' (broken)' : ''}`,
    );
  if (candidates.length > COMMITS_SHOWN)
    printResult(`${bullet}and ${candidates.length - COMMITS_SHOWN} more, which the JSON format lists`);
  if (finding.culprit && (await parentsOf(finding.culprit)).length > 1)
    ['', `That is a merge. To search what it merged, bisect from its first parent to its second.`].forEach(
      printResult,
    );
  ['', `It took ${countOf(runs, 'run')}.`].forEach(printResult);
}

export function conclusionOf(finding: Finding, show: Show): string {
  const { ratio, ends_ratio: endsRatio, candidates } = finding;
  const [by, endsBy] = [ratio, endsRatio].map((each) => (each === null ? '' : ` by ${changeOf(each - 1)}`));
  const series = `${show(finding.metric ?? '')} of ${show(finding.test ?? '')}`;
  const way = finding.direction === 'improved' ? 'better' : 'worse';
  const [makes, differ] = [`makes ${series} ${way}${by ?? ''}`, `${series} gets ${way}${endsBy ?? ''}`];
  const ends = `from ${show(shortHash(finding.good))} to ${show(shortHash(finding.bad))}`;
  const [first, commits] = [show(shortHash(candidates[0] ?? '')), countOf(candidates.length, 'commit')];
  return {
    confirmed: `Found: ${first} ${makes} against its parent. It gets ${way}${endsBy ?? ''} ${ends}.`,
    broken: `Range: one of ${commits} ${makes}. Broken commits keep them from being told apart.`,
    undone: `Range: ${first} ${makes}, but later commits undo much of that. As ${differ} ${ends}, one of those may be the cause; search again from after the repair.`,
    spread: `Range: ${differ} ${ends}, and no one commit explains that. Most of it is spread over ${commits}.`,
    budget: `Range: ${differ} ${ends}. The budget ran out with the cause narrowed to ${commits}, and not confirmed.`,
    same: `Not reproduced: on this machine nothing changes ${ends}, to within the threshold.`,
    opposite: `Not reproduced: on this machine ${differ} ${ends}.`,
    unsure: `Unknown: the budget ran out before it could tell whether ${series} changes ${ends}.`,
    unmeasured: `Unknown: ${series} has no value at one of the ends, and nothing else differs. For a test that breaks, use git bisect.`,
  }[finding.reason];
}
