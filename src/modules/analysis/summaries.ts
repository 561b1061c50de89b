import { crc32 } from 'node:zlib';
import type { Context } from '../../api/context.js';
import { sql } from '../../db/sql.js';
import { median } from '../../stats/descriptive.js';
import { type Metric, statusMetricOf, type Suite } from '../suites/suite.js';
import type { Stop } from './history.js';
import { forEachPaced } from './pace.js';

/** One metric at one stop, for every test that has a passing sample. The three arrays line up. */
export interface Summary {
  medians: Float64Array;
  testIds: Int32Array;
  /** A checksum of each test's hash; 0 if it has none. */
  hashes: Uint32Array;
}

const BYTES_PER_TEST = 16;
const BYTES_PER_READ = 256 * 1024;

type Lists = Record<number, (number | string | null)[] | undefined>;

const hashMetricOf = (suite: Suite): Metric | undefined => suite.metrics.find(({ name }) => name === 'hash');

/** What a summary is made from. One whose basis differs is out of date, so no writer needs to say so. */
function basisOf(suite: Suite, metric: Metric, { runIds }: Stop): string {
  return [runIds.join(), statusMetricOf(suite, metric)?.id, hashMetricOf(suite)?.id].join(' ');
}

/** A summary for each stop. They are a cache of the measurements, which take far longer to read. */
export async function summariesAt(
  context: Context,
  suite: Suite,
  machineId: number,
  metric: Metric,
  stops: readonly Stop[],
): Promise<Summary[]> {
  const summaries: Summary[] = [];
  // A few at a time, since the driver decodes all that has arrived before it lets a request in.
  for (let count = 1; summaries.length < stops.length;) {
    const part = stops.slice(summaries.length, summaries.length + count);
    const packed = await cached<Buffer>(context, suite, machineId, metric, part, 'packed');
    summaries.push(...packed.map(unpack));
    count = Math.ceil(BYTES_PER_READ / Math.max(1, ...packed.map(({ length }) => length)));
  }
  return summaries;
}

/** The geometric mean of all the positive passing samples at each stop, if it has any. */
export function geomeansAt(
  context: Context,
  suite: Suite,
  machineId: number,
  metric: Metric,
  stops: readonly Stop[],
): Promise<(number | null)[]> {
  return cached(context, suite, machineId, metric, stops, 'geomean');
}

async function cached<Value>(
  context: Context,
  suite: Suite,
  machineId: number,
  metric: Metric,
  stops: readonly Stop[],
  column: 'packed' | 'geomean',
): Promise<Value[]> {
  const rows = await context.read<{ orderId: number; basis: string; value: Value }>(sql`
    SELECT order_id AS "orderId", basis, ${column === 'packed' ? sql`packed` : sql`geomean`} AS value FROM summary
    WHERE machine_id = ${machineId} AND metric_id = ${metric.id}
      AND order_id = ANY(string_to_array(${stops.map(({ orderId }) => orderId).join()}, ',')::int[])`);
  const stored = new Map(rows.map((row) => [row.orderId, row]));
  const values: Value[] = [];
  for (const stop of stops) {
    const row = stored.get(stop.orderId);
    const isCurrent = row?.basis === basisOf(suite, metric, stop);
    values.push(
      isCurrent ? row.value : ((await rebuild(context, suite, machineId, metric, stop))[column] as Value),
    );
  }
  return values;
}

/** Summarises every Real metric at a stop, since reading the measurements is the dear part. */
async function rebuild(
  { db }: Context,
  suite: Suite,
  machineId: number,
  wanted: Metric,
  stop: Stop,
): Promise<Built> {
  // As text, since the driver would parse a whole run in one go.
  const texts = await db.query<{ testId: number; json: string }>(sql`
    SELECT test_id AS "testId", metrics::text AS json FROM measurement
    WHERE run_id = ANY(${stop.runIds}::int[]) ORDER BY test_id, run_id`);
  const rows: { testId: number; metrics: Lists }[] = [];
  await forEachPaced(texts, ({ testId, json }) => rows.push({ testId, metrics: JSON.parse(json) as Lists }));
  const own = await summarise(suite, wanted, rows);
  for (const metric of suite.metrics.filter(({ type }) => type === 'Real')) {
    const { packed, geomean } = metric.id === wanted.id ? own : await summarise(suite, metric, rows);
    if (packed.length === 0 && metric.id !== wanted.id) continue;
    await db.query(sql`
      INSERT INTO summary (machine_id, metric_id, order_id, basis, packed, geomean)
      VALUES (${machineId}, ${metric.id}, ${stop.orderId}, ${basisOf(suite, metric, stop)}, ${packed}, ${geomean})
      ON CONFLICT (machine_id, metric_id, order_id)
      DO UPDATE SET basis = excluded.basis, packed = excluded.packed, geomean = excluded.geomean`);
  }
  return own;
}

interface Built {
  packed: Buffer;
  geomean: number | null;
}

async function summarise(
  suite: Suite,
  metric: Metric,
  rows: readonly { testId: number; metrics: Lists }[],
): Promise<Built> {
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

  const packed = Buffer.alloc(tests.size * BYTES_PER_TEST);
  const summary = viewOf(packed);
  await forEachPaced([...tests].entries(), ([i, [testId, test]]) => {
    summary.medians[i] = median(test.values);
    summary.testIds[i] = testId;
    summary.hashes[i] = test.hash;
  });
  return { packed, geomean: positives > 0 ? Math.exp(logSum / positives) : null };
}

/** The values of those of a test's samples that measured the metric and did not fail. */
export function passingValues(
  values: readonly unknown[] | undefined,
  statuses: readonly unknown[] | undefined,
): number[] {
  return (values ?? []).filter((value, i): value is number => typeof value === 'number' && !statuses?.[i]);
}

/** The packed form is the three arrays one after another. */
function viewOf({ buffer, byteOffset, length }: Uint8Array): Summary {
  const count = length / BYTES_PER_TEST;
  return {
    medians: new Float64Array(buffer, byteOffset, count),
    testIds: new Int32Array(buffer, byteOffset + 8 * count, count),
    hashes: new Uint32Array(buffer, byteOffset + 12 * count, count),
  };
}

const unpack = (bytes: Uint8Array): Summary =>
  viewOf(bytes.byteOffset % 8 === 0 ? bytes : new Uint8Array(bytes));
