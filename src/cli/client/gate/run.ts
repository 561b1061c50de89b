import type { MetricDefinition, SuiteDefinition } from '../../../formats/suite/definition.js';
import { type Comparison, describeSide, postComparison } from './comparison.js';
import type { GateOptions } from './options.js';
import type { Outcome } from './outcome.js';
import { type Extras, PRINTERS } from './print.js';
import { CommandError } from '../../terminal/errors.js';
import type { Server } from '../remote/options.js';

export interface Sides {
  baseline: object;
  candidate: object;
}

export async function compareAll(
  server: Server,
  suite: SuiteDefinition,
  metrics: readonly MetricDefinition[],
  sides: Sides,
  { threshold, aggregate }: GateOptions,
): Promise<Comparison[]> {
  const all: Comparison[] = [];
  for (const { name } of metrics)
    all.push(await postComparison(server, suite, { metric: name, ...sides, threshold, aggregate }));
  all.forEach(refuseSharedRuns);
  return all;
}

/** Prints the outcome and sets the exit status. */
export function conclude(outcome: Outcome, { format }: GateOptions, extras: Extras = {}): void {
  PRINTERS[format](outcome, extras);
  if (!outcome.passed) process.exitCode ??= 1;
}

/** Both sides default to the machine's last order, and a run that is held against itself always passes. */
function refuseSharedRuns({ baseline, candidate }: Comparison): void {
  if (!candidate?.run_uuids.some((uuid) => baseline.run_uuids.includes(uuid))) return;
  throw new CommandError(
    `Both sides have the same run, of ${describeSide(baseline)}; tell them apart with --baseline or --candidate`,
  );
}
