import { judge } from '../../src/stats/compare/gate.js';
import { verdictOf } from '../../src/stats/compare/verdict.js';
import { median } from '../../src/stats/descriptive.js';
import { detectOnRunners } from '../../src/stats/detect/measured.js';
import { seeded } from '../../src/stats/random.js';
import { learnRunners } from '../../src/stats/runners/model.js';

/** One order: each test's value or samples, if it ran. */
export type Row = (number | number[] | undefined)[];

export const range = (count: number) => [...Array(count).keys()];

/** Runs on three kinds of runner, which favour tests by about 6% and vary by 10% in speed, with 1% of other noise. */
export function sharedRunners(seed: number, orders: number, tests: number): number[][] {
  const { uniform, normal } = seeded(seed);
  const kinds = range(3).map(() => range(tests).map(() => 0.06 * normal()));
  return range(orders).map(() => {
    const [kind, speed] = [kinds[Math.floor(3 * uniform())]!, 0.1 * normal()];
    return kind.map((effect, test) => (test + 1) * Math.exp(speed + effect + 0.01 * normal()));
  });
}

function finish<Result>(work: Generator<void, Result>): Result {
  for (let step = work.next(); ; step = work.next()) if (step.done) return step.value;
}

const samplesOf = (cell: Row[number]) => [cell!].flat();

function seriesOf(rows: Row[], test: number, runOf = (order: number) => order) {
  const orders = range(rows.length).filter((order) => rows[order]![test] !== undefined);
  const values = Float64Array.from(orders, (order) => median(samplesOf(rows[order]![test])));
  return { values, orders, runs: Uint32Array.from(orders, runOf), past: values.length };
}

/** Judges the last row against those before it. */
export function gate(rows: Row[]) {
  const rules = { threshold: 0.01, biggerIsBetter: false, metricCount: 1 };
  const tests = range(rows.at(-1)!.length);
  const trials = tests.map((test) => {
    const series = seriesOf(rows, test);
    const [baseline, candidate] = rows.slice(-2).map((row) => samplesOf(row[test]));
    return { ...series, past: series.past - 1, runRatio: 1, baseline: baseline!, candidate: candidate! };
  });
  const counts = { runCount: rows.length, orderCount: rows.length };
  const { boundsOf, ...common } = finish(
    judge({ tests, trialOf: (test) => trials[test]!, ...counts }, rules),
  );
  const sideOf = (samples: number[]) => ({ value: median(samples), median: median(samples) });
  const verdicts = trials.map(({ baseline, candidate }, test) =>
    verdictOf(sideOf(baseline), sideOf(candidate), boundsOf(test), rules),
  );
  return { ...common, verdicts, regressed: tests.filter((test) => verdicts[test]!.status === 'regressed') };
}

/** The changes in all tests, each with its test and the order of its end. Test `t` runs in shard `t % shards`. */
export function detect(rows: Row[], shards = 1) {
  const tests = range(Math.max(...rows.map(({ length }) => length)));
  const all = tests.map((test) => seriesOf(rows, test, (order) => order * shards + (test % shards)));
  const runners = finish(learnRunners(tests, (test) => all[test], rows.length * shards));
  return all.flatMap((series, test) =>
    detectOnRunners(runners, test, series, { minChange: 0.01 }).changes.map((change) => ({
      ...change,
      test,
      order: series.orders[change.end]!,
    })),
  );
}
