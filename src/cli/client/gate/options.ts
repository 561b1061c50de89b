import { type Command, InvalidArgumentError, Option } from 'commander';
import { quote } from '../../../formats/format-error.js';
import type { MetricDefinition, SuiteDefinition } from '../../../formats/suite/definition.js';
import type { Aggregate } from '../../../stats/aggregates.js';
import { FAIL_ON, type FailOn } from './outcome.js';
import { PRINTERS } from './print.js';
import { CommandError } from '../../terminal/errors.js';
import { printWarning } from '../../terminal/output.js';
import { readLabel } from '../reports/placement.js';

export interface GateOptions {
  metric?: string[];
  threshold?: number;
  aggregate?: Aggregate;
  failOn?: FailOn[];
  format: keyof typeof PRINTERS;
}

export const EXIT_STATUSES = `
Exits with 1 on a regression or a newly failing test, 2 if it could not compare, and otherwise 0.`;

export function addGateOptions(command: Command, threshold = "the metric's"): Command {
  return command
    .option('--metric <name>', 'only this metric; may be repeated (default: every Real one present)', addName)
    .option(
      '--threshold <change>',
      `the smallest change, as 0.05 or 5% (default: ${threshold})`,
      readThreshold,
    )
    .addOption(
      new Option('--aggregate <choice>', "what stands for a test's samples (default: median)").choices([
        'median',
        'mean',
        'min',
        'max',
      ]),
    )
    .addOption(
      new Option('--format <choice>', 'how to print').choices(Object.keys(PRINTERS)).default('table'),
    );
}

export function addFailOnOption(command: Command): Command {
  return command.option('--fail-on <statuses>', `also fail on these, of ${FAIL_ON.join(',')}`, addFailOn);
}

function addFailOn(text: string, earlier: FailOn[] = []): FailOn[] {
  const statuses = text.split(',').map((word) => FAIL_ON.find((status) => status === word.trim()));
  if (statuses.every((status) => status !== undefined)) return [...earlier, ...statuses];
  throw new InvalidArgumentError(`Expected ${FAIL_ON.join(' or ')}, or both with a comma.`);
}

export const addName = (name: string, names: string[] = []): string[] => [...names, readLabel(name)];

function readThreshold(text: string): number {
  const [, number, percent] = /^(\d+\.?\d*|\.\d+)(%?)$/.exec(text.trim()) ?? [];
  if (number === undefined) throw new InvalidArgumentError('Expected a fraction such as 0.05, or 5%.');
  if (!percent && Number(number) >= 1)
    printWarning(`--threshold ${number} means ${Number(number) * 100}%; for ${number}%, write the sign`);
  return Number(number) / (percent ? 100 : 1);
}

/** The Real metrics that `--metric` names, or else all. */
export function metricsOf(suite: SuiteDefinition, { metric: names }: GateOptions): MetricDefinition[] {
  const reals = suite.metrics.filter(({ type }) => type === 'Real');
  const named = names?.map((wanted) => {
    const metric = reals.find(({ name, aliases }) => name === wanted || aliases.includes(wanted));
    if (metric) return metric;
    const known = reals.map(({ name }) => name).join(', ');
    throw new CommandError(`Suite ${quote(suite.name)} has no Real metric ${quote(wanted)}; it has ${known}`);
  });
  return [...new Set(named ?? reals)];
}
