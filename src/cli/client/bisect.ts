import type { Command } from 'commander';
import { standardSuite } from '../../formats/suite/standard.js';
import { blaming, UsageError } from '../terminal/errors.js';
import { hunt } from './bisect/hunt.js';
import { printFinding } from './bisect/print.js';
import { recordFinding } from './bisect/record.js';
import { fetchRegression, narrowed } from './bisect/regression.js';
import { addGateOptions } from './gate/options.js';
import { commitOf, lineBetween } from './measure/commits.js';
import { inLab } from './measure/lab.js';
import type { ReadingOptions } from './measure/observation.js';
import { addMeasureOptions } from './measure/options.js';
import { addKeyOptions, type ServerOptions } from './remote/options.js';

const EXAMPLES = `
With no --test it takes the worst. Exits with 0 if it names the commit, 1 if it has a range or no
answer, and 2 if it could not do its job.

Examples:
  lntq bisect v1.2 main --build make --run ./bench --test parse/large
  lntq bisect --regression 'http://localhost:8000/regression?suite=nts&uuid=...' --run ./bench`;

interface Options extends ReadingOptions, ServerOptions {
  regression?: string;
}

export function addBisectCommand(program: Command): void {
  const command = program
    .command('bisect')
    .description('find the commit that changed a result, however noisy this machine is')
    .argument('[good]', 'a commit from before the change')
    .argument('[bad]', 'a commit from after it')
    .option(
      '--regression <address>',
      "take the range, test and metric from this regression's page or API address, and record the answer there",
    );
  addKeyOptions(addGateOptions(addMeasureOptions(command), '2%'))
    .addHelpText('after', EXAMPLES)
    .action(bisect);
}

async function bisect(good: string | undefined, bad: string | undefined, given: Options): Promise<void> {
  if (bad === undefined && (good !== undefined || given.regression === undefined))
    throw new UsageError('Give a good commit and a bad one, or --regression');
  const regression =
    given.regression === undefined ? undefined : await fetchRegression(given.regression, given);
  const worst = regression?.worst;
  const endOf = (ref: string | undefined, order = ''): Promise<string> =>
    ref === undefined
      ? blaming("The regression's range is not in git; fetch it, or give both commits", () => commitOf(order))
      : commitOf(ref);
  const whole = await lineBetween(await endOf(good, worst?.start_order), await endOf(bad, worst?.end_order));
  const line = good === undefined ? await narrowed(whole, regression?.range) : whole;
  const options = worst ? { test: [worst.test], metric: [worst.metric], ...given } : given;
  const finding = await inLab(regression?.suite ?? standardSuite('local'), options, (lab) =>
    hunt(lab, line, regression?.direction),
  );
  await printFinding(finding, options);
  if (regression) await recordFinding(regression, finding);
  if (finding.status !== 'found') process.exitCode = 1;
}
