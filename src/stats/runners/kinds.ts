// Runners come in kinds, each of which favours some tests. Runs on one kind look alike once their speed is taken out.
import { at } from '../descriptive.js';
import { levelsOf, minus, roughnessOf } from './levels.js';
import { loadingOf } from './loading.js';
import { type Measured, MIN_WITNESSES, type Panel, type Witness } from './panel.js';

/** For each of a series' values, the indexes of those from the most alike runs. */
export type Peers = number[][];

/** Gives a series' peers. A witness's own values have no say in its peers. */
export type PeerFinder = (series: Measured, witness?: Witness) => Peers;

const PEERS = 7;
/** How many alike runs are remembered, of which each test picks those that it was in. */
const SHORT_LIST = 20;
/** Runs this close in history are no peers, or a fresh step would explain itself away. */
const TOO_CLOSE = 2;
/** In a witness's own deviations: the most that it can hold against a pair of runs. */
const LARGEST_GAP = 2.25;
/** What it holds against a pair that is alike only if it has stepped between them. */
const PRICE_OF_A_STEP = 0.55;
/** A step this large is beyond what kinds do, and costs nothing. */
const CLEAR_STEP = 4;

/** `effects` are the witnesses' kind effects as far as they are known, which sharpen their levels. */
export function* findPeers(
  { witnesses, seats }: Panel,
  effects?: Map<Witness, Float64Array>,
): Generator<void, PeerFinder> {
  const gaps = new Map<Witness, Gap>();
  for (const witness of witnesses.values()) {
    gaps.set(witness, gapOf(witness, effects?.get(witness)));
    yield;
  }

  const shortLists = seats.map((): Likeness[] => []);
  for (const [own, seated] of seats.entries()) {
    if (seated.length < MIN_WITNESSES) continue;
    const [sums, counts] = [new Float64Array(seats.length), new Float64Array(seats.length)];
    for (const { witness, index } of seated) {
      const [gap, { runs, past }] = [gaps.get(witness), witness];
      for (let other = 0; gap && other < past; other++) {
        if (index < past && Math.abs(index - other) <= TOO_CLOSE) continue;
        const run = runs[other] ?? 0;
        sums[run] = at(sums, run) + gapBetween(gap, index, other);
        counts[run] = at(counts, run) + 1;
      }
    }
    const alike: Likeness[] = [];
    counts.forEach((count, run) => {
      if (count >= MIN_WITNESSES) alike.push({ run, sum: at(sums, run), count });
    });
    shortLists[own] = alike.sort((a, b) => a.sum / a.count - b.sum / b.count).slice(0, SHORT_LIST);
    yield;
  }

  return ({ runs, past }, witness) => {
    const gap = witness && gaps.get(witness);
    const indexes = new Int32Array(seats.length).fill(-1);
    runs.forEach((run, index) => (indexes[run] = index));
    // A short history has few runs of each kind.
    const wanted = Math.min(PEERS, Math.floor(past / 4) | 1);
    const distances = new Float64Array(SHORT_LIST);
    return Array.from(runs, (own, index) => {
      const peers: number[] = [];
      for (const { run, sum, count } of shortLists[own] ?? []) {
        const other = indexes[run] ?? -1;
        if (other < 0) continue;
        const distance = gap ? (sum - gapBetween(gap, index, other)) / (count - 1) : sum / count;
        let place = peers.length;
        for (; place > 0 && at(distances, place - 1) > distance; place--) {
          peers[place] = peers[place - 1] ?? 0;
          distances[place] = at(distances, place - 1);
        }
        if (place < wanted) peers[place] = other;
        distances[place] = distance;
        if (peers.length > wanted) peers.pop();
      }
      return peers;
    });
  };
}

interface Likeness {
  run: number;
  sum: number;
  count: number;
}

/** A witness's values without the common factor, in its own deviations: as they are, and less their level. */
interface Gap {
  whole: Float64Array;
  level: Float64Array;
}

function gapOf({ logs, factors, past }: Witness, effects: Float64Array | undefined): Gap {
  const rest = minus(logs, factors, loadingOf(logs, factors, past));
  const level = minus(rest, levelsOf(effects ? minus(rest, effects) : rest, past));
  const deviation = roughnessOf(level, past) || 1;
  return { whole: rest.map((value) => value / deviation), level: level.map((value) => value / deviation) };
}

/** A row of runs on one kind looks like a step, so neither reading is ruled out. */
function gapBetween({ whole, level }: Gap, one: number, other: number): number {
  const asItIs = at(whole, one) - at(whole, other);
  const withSteps = at(level, one) - at(level, other);
  const price = Math.abs(asItIs - withSteps) < CLEAR_STEP ? PRICE_OF_A_STEP : 0;
  return Math.min(Math.abs(asItIs), Math.abs(withSteps) + price, LARGEST_GAP);
}

const MIN_PEERS = 3;
const SORTED = new Float64Array(PEERS);

/** What each value owes to its runner's kind: the median distance of its peers from their own level. */
export function kindEffectsOf(values: Float64Array, past: number, peers: Peers): Float64Array {
  const effects = new Float64Array(values.length);
  // The first sketch of the level may follow the kinds, and the second no longer does.
  for (let round = 0; round < 2; round++) {
    const distances = minus(values, levelsOf(minus(values, effects), past));
    peers.forEach((indexes, i) => {
      const count = indexes.length;
      if (count < MIN_PEERS) return;
      for (let n = 0; n < count; n++) {
        const distance = at(distances, indexes[n] ?? 0);
        let place = n;
        for (; place > 0 && at(SORTED, place - 1) > distance; place--) SORTED[place] = at(SORTED, place - 1);
        SORTED[place] = distance;
      }
      effects[i] = (at(SORTED, (count - 1) >> 1) + at(SORTED, count >> 1)) / 2;
    });
  }
  return effects;
}
