// From the comparisons of each metric to one verdict.
import type { SuiteDefinition } from '../../../formats/suite/definition.js';
import { CommandError } from '../../terminal/errors.js';
import { countOf, printWarning } from '../../terminal/output.js';
import { firstOrderField } from '../suites/suite.js';
import {
  type Comparison,
  isInconclusive,
  isMissing,
  isNewlyFailing,
  isRegressed,
  type Item,
} from './comparison.js';
import { type Examined, withSight } from './limits.js';

export const FAIL_ON = ['removed', 'inconclusive'] as const;

export type FailOn = (typeof FAIL_ON)[number];

export interface Rules {
  /** The metrics that were asked for by name. */
  metric?: string[];
  failOn?: FailOn[];
  isAccepted?: (test: string) => boolean;
}

/** The counts leave out what is accepted. */
export interface Outcome {
  passed: boolean;
  regressed: number;
  newly_failing: number;
  missing: number;
  inconclusive: number;
  /** How many tests would have failed the gate, had no commit accepted them. */
  accepted: number;
  fail_on: FailOn[];
  /** The value of the baseline's order. */
  baseline_order: string;
  /** How many it took, if both sides were measured on the spot. */
  runs: number | undefined;
  comparisons: Examined[];
}

export function failsGate(item: Item, failOn: readonly FailOn[]): boolean {
  return (
    isRegressed(item) ||
    isNewlyFailing(item) ||
    (failOn.includes('removed') && isMissing(item)) ||
    (failOn.includes('inconclusive') && isInconclusive(item))
  );
}

/** Fails if the comparisons allow no verdict. */
export function outcomeOf(suite: SuiteDefinition, all: readonly Comparison[], rules: Rules): Outcome {
  const { metric: named, failOn = [], isAccepted = () => false } = rules;
  const fails = (item: Item): boolean => failsGate(item, failOn);

  const comparisons = all
    .filter(({ items }) => items.some((item) => item.status !== 'removed' || fails(item)))
    .map((comparison) => {
      const items = comparison.items.map((item): Item =>
        fails(item) && isAccepted(item.test) ? { ...item, accepted: true } : item,
      );
      const metric = suite.metrics.find(({ name }) => name === comparison.metric);
      return withSight({ ...comparison, items }, metric?.bigger_is_better ?? false);
    });
  const items = comparisons.flatMap((comparison) => comparison.items);
  const open = items.filter(({ accepted }) => !accepted);
  const passed = !open.some(fails);

  const isExplained = ({ items: own }: Comparison): boolean =>
    own.some(isInCommon) ||
    (!passed && own.some((item) => isMissing(item) && fails(item))) ||
    isAllAccepted(own, isAccepted);
  const apart = (named ? all : comparisons).filter((comparison) => !isExplained(comparison));
  const complaint = `The two sides have no test in common${apart.length > 0 ? ' for ' : ''}${apart.map(({ metric }) => metric).join(', ')}`;
  // A metric that was asked for by name must not pass unexamined.
  if (!comparisons.some(isExplained) || (named && passed && apart.length > 0))
    throw new NothingInCommon(complaint);
  if (apart.length > 0) printWarning(complaint);

  const inconclusive = open.filter(isInconclusive).length;
  const runs = all[0]?.runs;
  if (inconclusive > 0 && runs === undefined) {
    printWarning(
      `${countOf(inconclusive, 'result')} moved past the threshold from what was expected, but within the noise, or with too little history to tell`,
    );
  }
  return {
    passed,
    regressed: open.filter(isRegressed).length,
    newly_failing: countTests(open.filter(isNewlyFailing)),
    missing: countTests(open.filter(isMissing)),
    inconclusive,
    accepted: countTests(items.filter(({ accepted }) => accepted)),
    fail_on: [...new Set(failOn)],
    baseline_order: all[0]?.baseline.order[firstOrderField(suite)] ?? '',
    runs,
    comparisons,
  };
}

export class NothingInCommon extends CommandError {}

/** One status can fail several metrics of a test, and a crash leaves out all of them. */
const countTests = (items: Item[]): number => new Set(items.map(({ test }) => test)).size;

const isInCommon = (item: Item): boolean =>
  item.status !== 'removed' && (item.baseline !== null || item.baseline_failed);

/** So that a commit may rename every test, or bring a job's first ones. */
function isAllAccepted(items: Item[], isAccepted: (test: string) => boolean): boolean {
  const measured = items.filter(({ status }) => status !== 'removed');
  return (measured.length > 0 ? measured : items).every(({ test }) => isAccepted(test)) && items.length > 0;
}
