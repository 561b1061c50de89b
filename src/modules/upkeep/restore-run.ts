import { requires } from '../../api/authorize.js';
import { conflict } from '../../api/errors.js';
import type { Transaction } from '../../db/client.js';
import { requestAnalysis } from '../../db/jobs/pending-analysis.js';
import { jsonb, onlyRow, sql } from '../../db/sql.js';
import { quote } from '../../formats/format-error.js';
import { copyProfileLinks } from '../runs/remove.js';
import { type Run, RUN_COLUMNS } from '../runs/run.js';
import { writeToSuite } from '../suites/service.js';
import { type Metric, orderFieldsOf, type Suite } from '../suites/suite.js';
import { restoreCoverage } from '../tests/coverage.js';
import { notInTrash, trashedAs } from './trash.js';

interface Trashed {
  id: number;
  machineId: number | null;
  metrics: Pick<Metric, 'id' | 'name' | 'type'>[];
  /** Null unless its order has been deleted. */
  orderFieldNames: string[] | null;
}

/** Brings a run back beside any that is there now, with its machine and its order if those have been deleted. */
export const restoreRun = requires('manage', (context, suiteName: string, uuid: string) =>
  writeToSuite(context, suiteName, async (tx, suite) => {
    const inTrash = sql`trashed_run WHERE ${trashedAs(context, suite, uuid)}`;
    // The machine first, as in its deletion, which the next statement then either sees or holds up.
    await tx.$executeRaw`SELECT FROM machine WHERE id = (SELECT machine_id FROM ${inTrash}) FOR NO KEY UPDATE`;
    const [found] = await tx.$queryRaw<Trashed[]>`
      SELECT id, machine_id AS "machineId", metrics, deleted_order -> 'field_names' AS "orderFieldNames"
      FROM ${inTrash} FOR UPDATE`;
    const trashed = found ?? notInTrash(suite, uuid);
    const metricIds = metricIdsNow(suite, trashed);
    checkOrderFields(suite, trashed);

    const { id } = trashed;
    const machineId = trashed.machineId ?? (await restoreMachine(tx, id));
    const order = await restoreOrder(tx, id);
    const run = onlyRow(
      await tx.$queryRaw<Run[]>`
        INSERT INTO run (id, uuid, suite_id, machine_id, order_id, order_key, start_time, end_time, parameters, metric_ids)
        SELECT id, uuid, suite_id, ${machineId}::int, ${order.id}::int, ${order.sortKey}::text, start_time, end_time,
          parameters, ${Object.values(metricIds)}::int[]
        FROM trashed_run WHERE id = ${id} RETURNING ${RUN_COLUMNS}`,
    );
    await tx.$executeRaw`
      INSERT INTO measurement (run_id, machine_id, test_id, sample_count, metrics)
      SELECT run_id, ${machineId}::int, test_id, sample_count,
        (SELECT coalesce(jsonb_object_agg(${jsonb(metricIds)} ->> key, value), '{}') FROM jsonb_each(metrics))
      FROM trashed_measurement WHERE run_id = ${id}`;
    await restoreCoverage(tx, run);
    await copyProfileLinks(tx, [id], 'trashed_profile', 'run_profile');
    await tx.$executeRaw`
      UPDATE field_change SET run_id = ${id}
      WHERE run_id IS NULL AND id IN (SELECT unnest(field_change_ids) FROM trashed_run WHERE id = ${id})`;
    await tx.$executeRaw`DELETE FROM trashed_run WHERE id = ${id}`;
    await requestAnalysis(tx, run);
    return run;
  }),
);

/** By the ids that they had. A metric that was dropped and defined again has another. */
function metricIdsNow(suite: Suite, { metrics }: Trashed): Record<number, number> {
  const ids: Record<number, number> = {};
  const lacking: string[] = [];
  for (const { id, name, type } of metrics) {
    const now = suite.metrics.find((metric) => metric.name === name && metric.type === type);
    if (now) ids[id] = now.id;
    else lacking.push(`the ${type} metric ${quote(name)}`);
  }
  if (lacking.length > 0) throw doesNotFit(suite, lacking.join(' and '));
  return ids;
}

function checkOrderFields(suite: Suite, { orderFieldNames: names }: Trashed): void {
  const now = orderFieldsOf(suite).map(({ name }) => name);
  if (names && JSON.stringify(names) !== JSON.stringify(now))
    throw doesNotFit(suite, `the order fields ${JSON.stringify(names)}`);
}

function doesNotFit(suite: Suite, needs: string): Error {
  return conflict(
    `The run needs ${needs}, which suite '${suite.name}' no longer has; change its definition back, and restore again`,
  );
}

/** Locks the machine that has the deleted one's name. If there is none, it is made with the info that that had. */
async function restoreMachine(tx: Transaction, runId: number): Promise<number> {
  return onlyRow(
    await tx.$queryRaw<{ id: number }[]>`
      INSERT INTO machine (suite_id, name, info) SELECT suite_id, machine_name, machine_info FROM trashed_run WHERE id = ${runId}
      ON CONFLICT (suite_id, name) DO UPDATE SET info = machine.info RETURNING id`,
  ).id;
}

/** Holds the run's order in its place. A deleted one comes back as it was, unless it has been made again. */
async function restoreOrder(tx: Transaction, runId: number): Promise<{ id: number; sortKey: string }> {
  await tx.$executeRaw`
    INSERT INTO "order" SELECT deleted.* FROM trashed_run, jsonb_populate_record(NULL::"order", deleted_order) deleted
    WHERE trashed_run.id = ${runId} AND deleted_order IS NOT NULL ON CONFLICT DO NOTHING`;
  return onlyRow(
    await tx.$queryRaw<{ id: number; sortKey: string }[]>`
      SELECT "order".id, sort_key AS "sortKey" FROM trashed_run JOIN "order" USING (suite_id)
      WHERE trashed_run.id = ${runId}
        AND digest = coalesce(deleted_order ->> 'digest', (SELECT digest FROM "order" WHERE id = order_id))
      FOR KEY SHARE OF "order"`,
  );
}
