import { type Command, InvalidArgumentError, Option } from 'commander';
import { quote } from '../../../formats/format-error.js';
import type { MetricDefinition, SuiteDefinition } from '../../../formats/suite/definition.js';
import { type Comparison, describeSide, isNewlyFailing, isRegressed, postComparison } from './comparison.js';
import { type Examined, withSight } from './limits.js';
import { PRINTERS } from './print.js';
import { CommandError } from '../../terminal/errors.js';
import { countOf, printWarning } from '../../terminal/output.js';
import { readLabel } from '../reports/placement.js';
import type { Server } from '../remote/options.js';

export interface GateOptions {
  metric?: string[];
  threshold?: number;
  aggregate?: string;
  format: keyof typeof PRINTERS;
}

export interface Sides {
  baseline: object;
  candidate: object;
}

export const EXIT_STATUSES = `
Exits with 1 on a regression or a newly failing test, 2 if it could not compare, and otherwise 0.`;

export function addGateOptions(command: Command): Command {
  return command
    .option('--metric <name>', 'only this metric; may be repeated (default: every Real one present)', addName)
    .option(
      '--threshold <change>',
      "the smallest change, as 0.05 or 5% (default: the metric's)",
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

const addName = (name: string, names: string[] = []): string[] => [...names, readLabel(name)];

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

/** Compares each metric, prints the outcome and sets the exit status. */
export async function runGate(
  server: Server,
  suite: SuiteDefinition,
  metrics: readonly MetricDefinition[],
  sides: Sides,
  { metric: named, threshold, aggregate, format }: GateOptions,
): Promise<void> {
  const all: Examined[] = [];
  for (const { name, bigger_is_better: biggerIsBetter } of metrics) {
    const comparison = await postComparison(server, suite, { metric: name, ...sides, threshold, aggregate });
    all.push(withSight(comparison, biggerIsBetter));
  }

  all.forEach(refuseSharedRuns);

  const comparisons = all.filter(({ items }) => items.some(({ status }) => status !== 'removed'));
  const items = comparisons.flatMap((comparison) => comparison.items);
  const regressed = items.filter(isRegressed).length;
  // One status can fail several metrics of a test.
  const failing = new Set(items.filter(isNewlyFailing).map(({ test }) => test)).size;
  const passed = regressed + failing === 0;

  const apart = (named ? all : comparisons).filter((comparison) => !hasTestInCommon(comparison));
  const complaint = `The two sides have no test in common${apart.length > 0 ? ' for ' : ''}${apart.map(({ metric }) => metric).join(', ')}`;
  // A metric that was asked for by name must not pass unexamined.
  if (!comparisons.some(hasTestInCommon) || (named && passed && apart.length > 0))
    throw new CommandError(complaint);
  if (apart.length > 0) printWarning(complaint);

  const unsure = items.filter(({ status }) => status === 'inconclusive').length;
  if (unsure > 0) {
    printWarning(
      `${countOf(unsure, 'result')} moved past the threshold from what was expected, but within the noise, or with too little history to tell`,
    );
  }

  PRINTERS[format]({ passed, regressed, newly_failing: failing, comparisons });
  if (!passed) process.exitCode ??= 1;
}

/** Both sides default to the machine's last order, and a run that is held against itself always passes. */
function refuseSharedRuns({ baseline, candidate }: Comparison): void {
  if (!candidate?.run_uuids.some((uuid) => baseline.run_uuids.includes(uuid))) return;
  throw new CommandError(
    `Both sides have the same run, of ${describeSide(baseline)}; tell them apart with --baseline or --candidate`,
  );
}

function hasTestInCommon({ items }: Comparison): boolean {
  return items.some((item) => item.status !== 'removed' && (item.baseline !== null || item.baseline_failed));
}
