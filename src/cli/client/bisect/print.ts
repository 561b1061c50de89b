import type { Show } from '../../../stats/compare/sight.js';
import { asCode } from '../../terminal/markdown.js';
import { countOf, printJson, printResult } from '../../terminal/output.js';
import type { GateOptions } from '../gate/options.js';
import { changeOf } from '../gate/print.js';
import { shortHash } from '../git/history.js';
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
  ['', `It took ${countOf(runs, 'run')}.`].forEach(printResult);
}

export function conclusionOf(finding: Finding, show: Show): string {
  const sizeOf = (ratio: number | null): string => changeOf(ratio === null ? Infinity : ratio - 1);
  const series = `${show(finding.metric ?? '')} of ${show(finding.test ?? '')}`;
  const [change, whole] = [sizeOf(finding.ratio), sizeOf(finding.ends_ratio)];
  const commits = countOf(finding.candidates.length, 'commit');
  return {
    confirmed: `Found: ${show(shortHash(finding.culprit ?? ''))} changes ${series} by ${change} against its parent. The ends differ by ${whole}.`,
    broken: `Range: one of ${commits} changes ${series} by ${change}. Broken commits keep them from being told apart.`,
    spread: `Range: no one commit explains the change of ${whole} in ${series}. Most of it is spread over ${commits}.`,
    budget: `Range: the budget ran out with the change of ${whole} in ${series} narrowed to ${commits}, and not confirmed.`,
    same: 'Not reproduced: on this machine the ends are the same, to within the threshold.',
    unsure: `Unknown: the budget ran out before the ends could be told apart. The largest difference was ${whole}, in ${series}.`,
    unmeasured: `Unknown: ${series} has no value at one of the ends, and nothing else differs. For a test that breaks, use git bisect.`,
  }[finding.reason];
}
