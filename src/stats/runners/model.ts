// One model of a machine's noise, for the detector and the gate alike. On logarithms, a value is the test's level, plus
// its loading times the run's common factor, plus the effect of the runner's kind, plus noise of its own.
import { at, median, nth } from '../descriptive.js';
import type { Standing } from '../detect/changes.js';
import { noiseOf } from '../noise.js';
import { findPeers, kindEffectsOf, type PeerFinder, type Peers } from './kinds.js';
import { type LastingChange, lastingChangesIn, progressOf } from './lasting.js';
import { minus, roughnessOf } from './levels.js';
import { loadingOf } from './loading.js';
import {
  choosePanel,
  fitFactors,
  flatLevel,
  logsOf,
  type Measured,
  MIN_WITNESSES,
  type Panel,
  relevel,
  type Witness,
} from './panel.js';

/** The speed of a series' runs, as logarithms. */
export interface Speeds {
  /** What all tests have gone through together. */
  changes: LastingChange[];
  /** The usual common factor at each run, given those. */
  usual: Float64Array;
  /** How much slower each run was than that. */
  excess: Float64Array;
}

/** A series as it would have been on a runner of the usual speed and kind. */
export interface Adjusted {
  logs: Float64Array;
  /** How much slower each run was than usual, going by the other tests alone. */
  excess: Float64Array;
  /** How strongly it follows that. */
  loading: number;
  /** The standard deviation that is left, allowing for the adjustment's own error. */
  noise: number;
  speeds: Speeds;
}

export interface Runners {
  /** Nothing if the last of the series' runs has too few tests to tell its speed. */
  speedsOf: (series: Measured) => Speeds | undefined;
  /** Nothing if the runners explain little of the test's noise, as on a quiet machine. */
  adjust: (test: number, series: Measured, standing?: readonly Standing[]) => Adjusted | undefined;
}

/** An adjustment must leave at most this share of the noise, or it may only be fitting chance. */
const WORTHWHILE = 0.9;
/** If fewer of the witnesses gain by it, the runners are all alike. */
const LEAST_SHARE = 0.2;
/** An adjustment is taken to be off by this many times its own size, divided by the number of runs it was learnt from. */
const DOUBT = 4;

/** Pauses often, so that its caller can let other work go first. */
export function* learnRunners(
  tests: readonly number[],
  seriesOf: (test: number) => Measured | undefined,
  runCount: number,
): Generator<void, Runners> {
  const panel = yield* choosePanel(tests, seriesOf, runCount);
  const peersOf = yield* fit(panel);

  const isKnown = (run: number): boolean => (panel.seats[run]?.length ?? 0) >= MIN_WITNESSES;

  // Most tests have been in the same runs.
  const remembered = new Map<string, { peers: Peers; speeds: Speeds }>();
  function runsOf(series: Measured, standing: readonly Standing[] = []): { peers: Peers; speeds: Speeds } {
    const key = `${series.runs.join()} ${series.past} ${JSON.stringify(standing)}`;
    let found = remembered.get(key);
    if (!found) {
      const peers = peersOf(series);
      found = { peers, speeds: speedsIn(panel, series, peers, standing) };
      if (remembered.size < runCount) remembered.set(key, found);
    }
    return found;
  }

  function adjust(test: number, series: Measured, standing?: readonly Standing[]): Adjusted | undefined {
    const logs = logsOf(series);
    // One run of unknown speed is just an outlier, but a row of them would look like a step.
    const hasGap = series.runs.some((run, i) => i > 0 && !isKnown(run) && !isKnown(nth(series.runs, i - 1)));
    if (!logs || hasGap) return undefined;
    const witness = panel.witnesses.get(test);
    const { peers, speeds } = runsOf(series, standing);
    return witness
      ? adjusted(logs, series.past, minus(witness.factors, speeds.usual), peersOf(series, witness), speeds)
      : adjusted(logs, series.past, speeds.excess, peers, speeds);
  }

  let gainers = 0;
  const enough = LEAST_SHARE * panel.witnesses.size;
  for (const [test, witness] of panel.witnesses) {
    if (adjust(test, witness) && ++gainers > enough) break;
    yield;
  }
  return {
    speedsOf: (series) => (isKnown(series.runs.at(-1) ?? 0) ? runsOf(series).speeds : undefined),
    adjust: gainers > enough ? adjust : () => undefined,
  };
}

/** Levels, factors and kinds each depend on the others, so they are worked out in turns. */
function* fit(panel: Panel): Generator<void, PeerFinder> {
  const witnesses = [...panel.witnesses.values()];
  yield* fitFactors(panel);
  for (const witness of witnesses) {
    relevel(witness);
    yield;
  }
  // The first factor leans towards the tests that stepped, so steady ones seem to have moved a little. Those that moved
  // far more keep their steps, as a small panel cannot do without them.
  const movements = Float64Array.from(witnesses, ({ movement }) => movement).sort();
  const seeming = 2 * (movements[movements.length >> 2] ?? 0);
  for (const witness of witnesses.filter(({ movement }) => movement <= seeming)) {
    witness.levels = flatLevel(minus(witness.logs, witness.factors), witness.past);
    yield;
  }
  yield* fitFactors(panel);
  for (const witness of witnesses) {
    relevel(witness);
    yield;
  }
  yield* fitFactors(panel);

  const peersOf = yield* findPeers(panel);
  const effects = new Map<Witness, Float64Array>();
  for (const witness of witnesses) {
    const { logs, factors, past } = witness;
    const [rest, peers] = [minus(logs, factors), peersOf(witness, witness)];
    effects.set(witness, kindEffectsOf(minus(logs, factors, loadingOf(logs, factors, past)), past, peers));
    relevel(witness, minus(rest, kindEffectsOf(rest, past, peers)));
    yield;
  }
  yield* fitFactors(panel);
  return yield* findPeers(panel, effects);
}

function speedsIn(
  panel: Panel,
  { runs, past }: Measured,
  peers: Peers,
  standing: readonly Standing[],
): Speeds {
  const factors = Float64Array.from(runs, (run) => at(panel.factors, run));
  const withoutKinds = minus(factors, kindEffectsOf(factors, past, peers));
  const steadied = isWorthwhile(withoutKinds, factors, past) ? withoutKinds : factors;
  const [history, steadiedHistory] = [factors.subarray(0, past), steadied.subarray(0, past)];
  const changes = lastingChangesIn(history, steadiedHistory, standing);

  const moved = factors.map((_, i) =>
    changes.reduce((sum, each) => sum + each.size * progressOf(each, i), 0),
  );
  const start = median(minus(history, moved));
  const usual = moved.map((value) => value + start);
  return { changes, usual, excess: minus(factors, usual) };
}

function isWorthwhile(after: Float64Array, before: Float64Array, past: number): boolean {
  return roughnessOf(after, past) < WORTHWHILE * roughnessOf(before, past);
}

function adjusted(
  measured: Float64Array,
  past: number,
  excess: Float64Array,
  peers: Peers,
  speeds: Speeds,
): Adjusted | undefined {
  const loading = loadingOf(measured, excess, past);
  const atUsualSpeed = minus(measured, excess, loading);
  const effects = kindEffectsOf(atUsualSpeed, past, peers);
  const onUsualKind = minus(atUsualSpeed, effects);
  const logs = roughnessOf(onUsualKind, past) < roughnessOf(atUsualSpeed, past) ? onUsualKind : atUsualSpeed;
  if (!isWorthwhile(logs, measured, past)) return undefined;

  const doubt = (DOUBT * roughnessOf(minus(measured, logs), past)) / past;
  return { logs, excess, loading, noise: Math.hypot(noiseOf(logs.subarray(0, past)), doubt), speeds };
}
