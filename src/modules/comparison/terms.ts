import type { Aggregate } from '../../stats/aggregates.js';
import type { Status } from '../../stats/compare/ranking.js';

export const STATUSES: Record<Status, string> = {
  regressed: 'Worse than expected, past the threshold and outside the noise.',
  improved: 'Better than expected, past the threshold and outside the noise.',
  unchanged:
    'Within the threshold of what was expected, or with the same hash where the metric ignores that.',
  inconclusive: 'Past the threshold, but within the noise or with too little data to tell.',
  added: 'Only the candidate has a passing sample.',
  removed: 'Only the baseline has it, and it is not archived.',
  failed: 'A sample failed in the candidate.',
};

export const AGGREGATE_CHOICES: Record<Aggregate, string> = {
  median: 'The middle sample.',
  mean: 'The arithmetic mean.',
  min: 'The smallest sample.',
  max: 'The largest sample.',
};

/** What both APIs say of their fields. */
export const ABOUT = {
  comparison: 'One metric of every test, on a baseline and a candidate.',
  item: 'One test on both sides.',
  summary: 'How many items have each status.',
  side: 'The stored runs on one side of a comparison.',
  comparedWith: 'What was compared with.',
  judged: 'What was judged; null for a report.',
  baselineSide: 'What to compare with: one run, or all the runs of a machine at an order.',
  candidateSide: 'What to judge: one run, all the runs of a machine at an order, or a report.',
  metric: "A Real metric's name.",
  runUuid: "A run's UUID.",
  machine: "A machine's name.",
  order: "An order's value; the machine's last on the main line by default.",
  ancestors:
    'In place of an order: up to 1,000 order values, nearest first. The first at which the machine has a run is taken.',
  report: 'A version 2 report, which is not stored. Without the `submit` scope, the request may be 8 MiB.',
  aggregate: "What stands for a test's samples; the median by default.",
  threshold: "The smallest change that counts, as a fraction; the metric's smallest change by default.",
  geomeanRatio: 'The geometric mean of the positive ratios; null if there are none.',
  commonFactor:
    "How much slower than usual the candidate's whole run was, where 1 is as usual; null with too few noisy tests, or too little history, to tell.",
  commonDetectable:
    'The largest slowdown of all tests together, as a fraction, that would have been put down to the runner; null if nothing was put down to it.',
  items: 'Worst first, going by what was expected.',
  baseline: "The aggregate of the baseline's passing samples; null if it has none.",
  candidate: "The aggregate of the candidate's passing samples; null if it has none.",
  ratio: 'Candidate over baseline; null if either is missing or the baseline is zero.',
  expected:
    "What the test should have measured in the candidate's run, had nothing changed; null if it was not judged.",
  detectable:
    'The smallest change for the worse from `expected`, as a fraction, that would have been `regressed`; null if there is none.',
  pValue: 'The chance that noise would move any of the tests this far this way; null if it was not judged.',
  baselineOrder:
    "The order that the baseline's result is from, which is one of the ten before if the baseline's own has a gap; null if it has none.",
  baselineFailed: 'Whether a sample failed in the baseline, so that a failure is not new.',
};
