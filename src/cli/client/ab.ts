import type { Command } from 'commander';
import { printWarning } from '../terminal/output.js';
import { addFailOnOption, addGateOptions, EXIT_STATUSES } from './gate/options.js';
import { conclude } from './gate/run.js';
import { shortHash } from './git/history.js';
import { commitOf } from './measure/commits.js';
import { judgeByRuns } from './measure/judge.js';
import { inLab } from './measure/lab.js';
import type { ReadingOptions } from './measure/observation.js';
import { addMeasureOptions } from './measure/options.js';
import { standardSuite } from '../../formats/suite/standard.js';

const EXAMPLES = `${EXIT_STATUSES}
Each commit is built and run in a temporary worktree, so files that git ignores are not there.

Examples:
  lntq ab main --build make --run ./bench
  lntq ab v1.2 v1.3 --run 'go test -run ^$ -bench .' --max-time 10m`;

export function addAbCommand(program: Command): void {
  const command = program
    .command('ab')
    .description('measure two commits in turns on this machine, and compare them')
    .argument('<base>', 'the commit to compare with')
    .argument('[candidate]', 'the commit to judge (default: the working tree as it is)');
  addFailOnOption(addGateOptions(addMeasureOptions(command), '2%'))
    .addHelpText('after', EXAMPLES)
    .action(ab);
}

async function ab(baseRef: string, candidateRef: string | undefined, options: ReadingOptions): Promise<void> {
  const base = await commitOf(baseRef);
  const named = candidateRef === undefined ? undefined : await commitOf(candidateRef);
  await inLab(standardSuite('local'), options, async (lab) => {
    const candidate = named ?? (await lab.workingTree());
    if (candidate === base) printWarning('Both sides are the same commit, so any difference is noise');
    const [outcome] = await judgeByRuns(lab, base, candidate, options);
    conclude(outcome, options, {
      sides: (show) => `Baseline: ${show(shortHash(base))}. Candidate: ${show(lab.nameOf(candidate))}.`,
    });
  });
}
