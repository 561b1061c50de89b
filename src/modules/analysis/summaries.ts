import type { Context } from '../../api/context.js';
import { sql, type Sql } from '../../db/sql.js';
import { type Metric, statusMetricOf, type Suite } from '../suites/suite.js';
import type { Stop } from './history.js';
import { forEachPaced } from './pace.js';
import {
  type Built,
  hashMetricOf,
  join,
  type Lists,
  type Piece,
  type Row,
  summarise,
  type Summary,
  unpack,
} from './summary.js';

const ROWS_PER_READ = 10_000;
const BYTES_PER_READ = 256 * 1024;
// Odd, so that no whole summary is this long.
const SLICE_BYTES = 2 ** 20 + 1;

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
    for (const [i, stop] of part.entries()) {
      const start = packed[i] ?? Buffer.alloc(0);
      const row = sql`machine_id = ${machineId} AND metric_id = ${metric.id} AND order_id = ${stop.orderId}
        AND basis = ${basisOf(suite, metric, stop)}`;
      summaries.push(unpack(start.length === SLICE_BYTES ? await withRest(context, row, start) : start));
    }
    count = Math.ceil(BYTES_PER_READ / Math.max(1, ...packed.map(({ length }) => length)));
  }
  return summaries;
}

/** A huge summary comes in slices, as decoding it at once would hold up requests. */
async function withRest({ read }: Context, row: Sql, start: Buffer): Promise<Buffer> {
  const slices = [start];
  while (slices.at(-1)?.length === SLICE_BYTES) {
    const [found] = await read<{ slice: Buffer }>(
      sql`SELECT substr(packed, ${slices.length * SLICE_BYTES + 1}, ${SLICE_BYTES}) AS slice FROM summary WHERE ${row}`,
    );
    if (!found) throw new Error('A summary changed while it was being read');
    slices.push(found.slice);
  }
  return Buffer.concat(slices);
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
    SELECT order_id AS "orderId", basis, ${column === 'packed' ? sql`substr(packed, 1, ${SLICE_BYTES})` : sql`geomean`} AS value FROM summary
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
  context: Context,
  suite: Suite,
  machineId: number,
  wanted: Metric,
  stop: Stop,
): Promise<Built> {
  const own: Piece[] = [];
  const pieces = new Map(
    suite.metrics
      .filter(({ type, id }) => type === 'Real' && id !== wanted.id)
      .map((metric) => [metric, [] as Piece[]]),
  ).set(wanted, own);
  for await (const rows of measurementsAt(context, stop)) {
    for (const [metric, list] of pieces) list.push(await summarise(suite, metric, rows));
  }
  for (const [metric, list] of pieces) {
    const { packed, geomean } = join(list);
    if (packed.length === 0 && metric.id !== wanted.id) continue;
    await context.db.query(sql`
      INSERT INTO summary (machine_id, metric_id, order_id, basis, packed, geomean)
      VALUES (${machineId}, ${metric.id}, ${stop.orderId}, ${basisOf(suite, metric, stop)}, ${packed}, ${geomean})
      ON CONFLICT (machine_id, metric_id, order_id)
      DO UPDATE SET basis = excluded.basis, packed = excluded.packed, geomean = excluded.geomean`);
  }
  return join(own);
}

/** In parts that keep each test whole, so that a huge run is never in memory at once. */
async function* measurementsAt({ db }: Context, { runIds }: Stop): AsyncGenerator<Row[]> {
  const ofRuns = sql`measurement WHERE run_id = ANY(${runIds}::int[])`;
  const ends = await db.query<{ id: number }>(sql`
    SELECT id FROM (SELECT test_id AS id, row_number() OVER (ORDER BY test_id) AS place FROM ${ofRuns}) numbered
    WHERE place % ${ROWS_PER_READ} = 0 ORDER BY id`);
  let after = 0;
  for (const end of [...ends.map(({ id }) => id), 2 ** 31 - 1]) {
    // As text, since the driver would parse all of them in one go.
    const texts = await db.query<{ testId: number; json: string }>(sql`
      SELECT test_id AS "testId", metrics::text AS json FROM ${ofRuns} AND test_id > ${after} AND test_id <= ${end}
      ORDER BY test_id, run_id`);
    const rows: Row[] = [];
    await forEachPaced(texts, ({ testId, json }) =>
      rows.push({ testId, metrics: JSON.parse(json) as Lists }),
    );
    yield rows;
    after = end;
  }
}
