import type { Context } from '../../../api/context.js';
import { forEachPaced } from '../../../api/pace.js';
import { sql } from '../../../db/sql.js';
import { passingValues } from '../../../formats/report/metric-value.js';
import { median } from '../../../stats/descriptive.js';
import { type Metric, statusMetricOf, type Suite } from '../../suites/suite.js';
import type { Stop } from '../stops.js';
import { basisOf, orderIdsOf } from './cache.js';
import { unpack } from './pack.js';

/** A summary that has more than this for each test that is wanted is dearer to read than their measurements. */
const PACKED_BYTES_A_TEST = 256;

export interface Choice {
  suite: Suite;
  machineId: number;
  metric: Metric;
  /** Null stands for a test that does not exist. */
  testIds: readonly (number | null)[];
}

/** A median for each chosen test, or null where it has no passing sample. */
export type Medians = (number | null)[];

/** A few tests' medians at each stop. No summary is rebuilt, as that would read every other test too. */
export async function mediansAt(
  context: Context,
  choice: Choice,
  stops: readonly Stop[],
): Promise<Medians[]> {
  const packed = await fromSummaries(context, choice, stops);
  const rest = stops.filter((stop) => !packed.has(stop));
  const measured = rest.length > 0 ? await fromMeasurements(context, choice, rest) : undefined;
  return stops.map((stop) => packed.get(stop) ?? measured?.get(stop) ?? []);
}

async function fromSummaries(
  { read }: Context,
  { suite, machineId, metric, testIds }: Choice,
  stops: readonly Stop[],
): Promise<Map<Stop, Medians>> {
  const rows = await read<{ basis: string; packed: Uint8Array }>(sql`
    SELECT basis, packed FROM summary WHERE machine_id = ${machineId} AND metric_id = ${metric.id}
      AND order_id = ANY(string_to_array(${orderIdsOf(stops)}, ',')::int[])
      AND length(packed) <= ${PACKED_BYTES_A_TEST * testIds.length}`);
  const stored = new Map(rows.map(({ basis, packed }) => [basis, packed]));
  const found = new Map<Stop, Medians>();
  await forEachPaced(stops, (stop) => {
    const packed = stored.get(basisOf(suite, metric, stop));
    if (!packed) return;
    // A copy, which is aligned for numbers.
    const summary = unpack(stop, new Uint8Array(packed));
    found.set(
      stop,
      testIds.map((id) => summary.medians[summary.testIds.indexOf(id ?? 0)] ?? null),
    );
  });
  return found;
}

async function fromMeasurements(
  { read }: Context,
  { suite, metric, testIds }: Choice,
  stops: readonly Stop[],
): Promise<Map<Stop, Medians>> {
  const status = statusMetricOf(suite, metric);
  // A row for each run, with its tests by id, is much quicker to hand over than a row for each measurement.
  const rows = await read<{ runId: number; tests: Record<number, (unknown[] | null)[]> | null }>(sql`
    SELECT run.id AS "runId", (
      SELECT json_object_agg(test_id, json_build_array(metrics -> ${String(metric.id)}::text, metrics -> ${String(status?.id)}::text))
      FROM measurement WHERE run_id = run.id
        AND test_id = ANY(string_to_array(${testIds.filter((id) => id !== null).join()}, ',')::int[])) AS tests
    FROM unnest(string_to_array(${stops.flatMap(({ runIds }) => runIds).join()}, ',')::int[]) run(id)`);
  const byRun = new Map(rows.map(({ runId, tests }) => [runId, tests]));
  const medianAt = ({ runIds }: Stop, testId: number | null): number | null => {
    const samples = runIds.flatMap((runId) => {
      const [values, statuses] = byRun.get(runId)?.[testId ?? 0] ?? [];
      return passingValues(values ?? undefined, statuses ?? undefined);
    });
    return samples.length > 0 ? median(samples) : null;
  };
  const found = new Map<Stop, Medians>();
  await forEachPaced(stops, (stop) =>
    found.set(
      stop,
      testIds.map((id) => medianAt(stop, id)),
    ),
  );
  return found;
}
