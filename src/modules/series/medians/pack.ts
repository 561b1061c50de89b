import { crc32 } from 'node:zlib';
import { passingValues } from '../../../formats/report/metric-value.js';
import { median } from '../../../stats/descriptive.js';
import { hashMetricOf, type Metric, statusMetricOf, type Suite } from '../../suites/suite.js';
import type { Stop } from '../stops.js';
import { forEachPaced } from '../../../api/pace.js';

/** One metric at one stop, for every test that has a passing sample. The arrays line up, by test id. */
export interface Summary {
  medians: Float64Array;
  testIds: Int32Array;
  /** A checksum of each test's hash; 0 if it has none. */
  hashes: Uint32Array;
  /** Which of the stop's runs last measured each test. Empty if the stop has only one. */
  shards: Uint16Array;
}

export const hasShards = ({ runIds }: Stop): boolean => runIds.length > 1;

export const bytesPerTest = (stop: Stop): number => (hasShards(stop) ? 18 : 16);

export type Lists = Record<number, (number | string | null)[] | undefined>;

export interface Row {
  testId: number;
  runId: number;
  metrics: Lists;
}

/** The summary of some of a stop's tests, with what their geometric mean is made from. */
export interface Piece extends Summary {
  logSum: number;
  positives: number;
}

export function join(stop: Stop, pieces: readonly Piece[]): Built {
  const total = (of: (piece: Piece) => number): number => pieces.reduce((sum, piece) => sum + of(piece), 0);
  const packed = Buffer.alloc(total(({ testIds }) => testIds.length) * bytesPerTest(stop));
  const whole = unpack(stop, packed);
  let start = 0;
  for (const piece of pieces) {
    for (const key of ['medians', 'testIds', 'hashes'] as const) whole[key].set(piece[key], start);
    if (hasShards(stop)) whole.shards.set(piece.shards, start);
    start += piece.testIds.length;
  }
  const positives = total((piece) => piece.positives);
  return { packed, geomean: positives > 0 ? Math.exp(total(({ logSum }) => logSum) / positives) : null };
}

export interface Built {
  packed: Buffer;
  geomean: number | null;
}

export async function summarise(
  suite: Suite,
  metric: Metric,
  stop: Stop,
  rows: readonly Row[],
): Promise<Piece> {
  const [status, hash] = [statusMetricOf(suite, metric), hashMetricOf(suite)];
  const tests = new Map<number, { values: number[]; hash: number; runId: number }>();
  let [logSum, positives] = [0, 0];
  await forEachPaced(rows, ({ testId, runId, metrics }) => {
    const values = passingValues(metrics[metric.id], status && metrics[status.id]);
    if (values.length === 0) return;
    const test = tests.get(testId) ?? { values: [], hash: 0, runId };
    test.runId = runId;
    tests.set(testId, test);
    for (const value of values) {
      test.values.push(value);
      if (value > 0) [logSum, positives] = [logSum + Math.log(value), positives + 1];
    }
    const text = hash && metrics[hash.id]?.find((each) => each !== null);
    if (text !== undefined) test.hash = crc32(String(text));
  });

  const summary = unpack(stop, Buffer.alloc(tests.size * bytesPerTest(stop)));
  await forEachPaced([...tests].entries(), ([i, [testId, test]]) => {
    summary.medians[i] = median(test.values);
    summary.testIds[i] = testId;
    summary.hashes[i] = test.hash;
    if (hasShards(stop)) summary.shards[i] = stop.runIds.indexOf(test.runId);
  });
  return { ...summary, logSum, positives };
}

/** The packed form is the arrays one after another. */
export function unpack(stop: Stop, { buffer, byteOffset, length }: Uint8Array): Summary {
  const count = length / bytesPerTest(stop);
  return {
    medians: new Float64Array(buffer, byteOffset, count),
    testIds: new Int32Array(buffer, byteOffset + 8 * count, count),
    hashes: new Uint32Array(buffer, byteOffset + 12 * count, count),
    shards: new Uint16Array(buffer, byteOffset + 16 * count, hasShards(stop) ? count : 0),
  };
}
