import { crc32 } from 'node:zlib';
import { median } from '../../../stats/descriptive.js';
import { hashMetricOf, type Metric, statusMetricOf, type Suite } from '../../suites/suite.js';
import { forEachPaced } from '../../../api/pace.js';

/** One metric at one stop, for every test that has a passing sample. The three arrays line up, by test id. */
export interface Summary {
  medians: Float64Array;
  testIds: Int32Array;
  /** A checksum of each test's hash; 0 if it has none. */
  hashes: Uint32Array;
}

const BYTES_PER_TEST = 16;

export type Lists = Record<number, (number | string | null)[] | undefined>;

export interface Row {
  testId: number;
  metrics: Lists;
}

/** The summary of some of a stop's tests, with what their geometric mean is made from. */
export interface Piece extends Summary {
  logSum: number;
  positives: number;
}

export function join(pieces: readonly Piece[]): Built {
  const total = (of: (piece: Piece) => number): number => pieces.reduce((sum, piece) => sum + of(piece), 0);
  const packed = Buffer.alloc(total(({ testIds }) => testIds.length) * BYTES_PER_TEST);
  const whole = unpack(packed);
  let start = 0;
  for (const piece of pieces) {
    for (const key of ['medians', 'testIds', 'hashes'] as const) whole[key].set(piece[key], start);
    start += piece.testIds.length;
  }
  const positives = total((piece) => piece.positives);
  return { packed, geomean: positives > 0 ? Math.exp(total(({ logSum }) => logSum) / positives) : null };
}

export interface Built {
  packed: Buffer;
  geomean: number | null;
}

export async function summarise(suite: Suite, metric: Metric, rows: readonly Row[]): Promise<Piece> {
  const [status, hash] = [statusMetricOf(suite, metric), hashMetricOf(suite)];
  const tests = new Map<number, { values: number[]; hash: number }>();
  let [logSum, positives] = [0, 0];
  await forEachPaced(rows, ({ testId, metrics }) => {
    const values = passingValues(metrics[metric.id], status && metrics[status.id]);
    if (values.length === 0) return;
    const test = tests.get(testId) ?? { values: [], hash: 0 };
    tests.set(testId, test);
    for (const value of values) {
      test.values.push(value);
      if (value > 0) [logSum, positives] = [logSum + Math.log(value), positives + 1];
    }
    const text = hash && metrics[hash.id]?.find((each) => each !== null);
    if (text !== undefined) test.hash = crc32(String(text));
  });

  const summary = unpack(Buffer.alloc(tests.size * BYTES_PER_TEST));
  await forEachPaced([...tests].entries(), ([i, [testId, test]]) => {
    summary.medians[i] = median(test.values);
    summary.testIds[i] = testId;
    summary.hashes[i] = test.hash;
  });
  return { ...summary, logSum, positives };
}

/** The values of those of a test's samples that measured the metric and did not fail. */
export function passingValues(
  values: readonly unknown[] | undefined,
  statuses: readonly unknown[] | undefined,
): number[] {
  return (values ?? []).filter((value, i): value is number => typeof value === 'number' && !statuses?.[i]);
}

/** The packed form is the three arrays one after another. */
export function unpack({ buffer, byteOffset, length }: Uint8Array): Summary {
  const count = length / BYTES_PER_TEST;
  return {
    medians: new Float64Array(buffer, byteOffset, count),
    testIds: new Int32Array(buffer, byteOffset + 8 * count, count),
    hashes: new Uint32Array(buffer, byteOffset + 12 * count, count),
  };
}
