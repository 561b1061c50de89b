import type { Context } from '../../../api/context.js';
import { readBinaryRows } from '../../../db/binary-rows.js';
import { writeIfAble } from '../../../db/client.js';
import { sql } from '../../../db/sql.js';
import { hashMetricOf, type Metric, statusMetricOf, type Suite } from '../../suites/suite.js';
import type { Stop } from '../stops.js';
import { forEachPaced } from '../../../api/pace.js';
import {
  type Built,
  hasShards,
  join,
  type Lists,
  type Piece,
  type Row,
  summarise,
  type Summary,
  unpack,
} from './pack.js';

const ROWS_PER_READ = 10_000;

/** What a summary is made from. One whose basis differs is out of date, so no writer needs to say so. */
export function basisOf(suite: Suite, metric: Metric, stop: Stop): string {
  const ids = [stop.runIds.join(), statusMetricOf(suite, metric)?.id, hashMetricOf(suite)?.id];
  return [
    ...ids,
    ...(hasShards(stop) ? ['shards'] : []),
    ...(stop.edition > 0 ? [`edition ${stop.edition}`] : []),
  ].join(' ');
}

/** A summary for each stop. They are a cache of the measurements, which take far longer to read. */
export async function summariesAt(
  context: Context,
  suite: Suite,
  machineId: number,
  metric: Metric,
  stops: readonly Stop[],
): Promise<Summary[]> {
  const rows = await readBinaryRows(
    context.db.pool,
    `SELECT basis, packed FROM summary
    WHERE machine_id = ${machineId} AND metric_id = ${metric.id} AND order_id = ANY('{${orderIdsOf(stops)}}')`,
  );
  const stored = new Map(rows.map(([basis, packed]) => [String(basis), packed]));
  const summaries: Summary[] = [];
  for (const stop of stops) {
    const packed = stored.get(basisOf(suite, metric, stop));
    summaries.push(unpack(stop, packed ?? (await rebuild(context, suite, machineId, metric, stop)).packed));
  }
  return summaries;
}

/** The geometric mean of all the positive passing samples at each stop, if it has any. */
export async function geomeansAt(
  context: Context,
  suite: Suite,
  machineId: number,
  metric: Metric,
  stops: readonly Stop[],
): Promise<(number | null)[]> {
  const rows = await context.read<{ basis: string; geomean: number | null }>(sql`
    SELECT basis, geomean FROM summary WHERE machine_id = ${machineId} AND metric_id = ${metric.id}
      AND order_id = ANY(string_to_array(${orderIdsOf(stops)}, ',')::int[])`);
  const stored = new Map(rows.map((row) => [row.basis, row]));
  const geomeans: (number | null)[] = [];
  for (const stop of stops) {
    const row = stored.get(basisOf(suite, metric, stop));
    geomeans.push((row ?? (await rebuild(context, suite, machineId, metric, stop))).geomean);
  }
  return geomeans;
}

export const orderIdsOf = (stops: readonly Stop[]): string => stops.map(({ orderId }) => orderId).join();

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
    for (const [metric, list] of pieces) list.push(await summarise(suite, metric, stop, rows));
  }
  for (const [metric, list] of pieces) {
    const { packed, geomean } = join(stop, list);
    if (packed.length === 0 && metric.id !== wanted.id) continue;
    await writeIfAble(
      context.db,
      sql`
      INSERT INTO summary (machine_id, metric_id, order_id, basis, packed, geomean)
      VALUES (${machineId}, ${metric.id}, ${stop.orderId}, ${basisOf(suite, metric, stop)}, ${packed}, ${geomean})
      ON CONFLICT (machine_id, metric_id, order_id)
      DO UPDATE SET basis = excluded.basis, packed = excluded.packed, geomean = excluded.geomean`,
    );
  }
  return join(stop, own);
}

/** In parts that keep each test whole, so that a huge run is never in memory at once. */
async function* measurementsAt({ db, read }: Context, { runIds }: Stop): AsyncGenerator<Row[]> {
  const ofRuns = sql`measurement WHERE run_id = ANY(${runIds}::int[])`;
  const ends = await read<{ id: number }>(sql`
    SELECT id FROM (SELECT test_id AS id, row_number() OVER (ORDER BY test_id) AS place FROM ${ofRuns}) numbered
    WHERE place % ${ROWS_PER_READ} = 0 ORDER BY id`);
  let after = 0;
  for (const end of [...ends.map(({ id }) => id), 2 ** 31 - 1]) {
    // As text, since the driver would parse all of them in one go.
    const texts = await db.query<{ testId: number; runId: number; json: string }>(sql`
      SELECT test_id AS "testId", run_id AS "runId", metrics::text AS json FROM ${ofRuns} AND test_id > ${after} AND test_id <= ${end}
      ORDER BY test_id, run_id`);
    const rows: Row[] = [];
    await forEachPaced(texts, ({ testId, runId, json }) =>
      rows.push({ testId, runId, metrics: JSON.parse(json) as Lists }),
    );
    yield rows;
    after = end;
  }
}
