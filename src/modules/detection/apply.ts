import type { Context } from '../../api/context.js';
import type { Transaction } from '../../db/client.js';
import { publish } from '../../db/events/publish.js';
import { placeOnMainLine } from '../../db/main-line.js';
import { jsonText, sql, type Sql } from '../../db/sql.js';
import type { Machine } from '../machines/service.js';
import type { Metric, Suite } from '../suites/suite.js';
import { DETECTOR, recordIndicators } from '../triage/history.js';
import { regressionsOf } from '../triage/regressions.js';
import { triage } from '../triage/transaction.js';
import { noticeFixes } from './fixes.js';
import { group, retitle } from './grouping.js';
import type { ChangeRow, Plan } from './reconcile.js';

// Encoding more at once would hold up requests.
const ROWS_PER_STATEMENT = 1_000;

/**
 * Writes what the examination of one metric found, and brings the regressions up to date with it. Gives false, and
 * writes nothing, if the rows of `pending_analysis` that it was made for have gone, which calls the examination off.
 */
export function applyPlan(
  context: Context,
  suite: Suite,
  machine: Machine,
  metric: Metric,
  plan: Plan,
  pendingIds: number[],
): Promise<boolean> {
  return triage(context, suite.name, async (tx) => {
    if ((await tx.pendingAnalysis.count({ where: { id: { in: pendingIds } } })) === 0) return false;
    const series = sql`machine_id = ${machine.id} AND metric_id = ${metric.id}`;

    // Asked again here, as someone may have touched one since it was read.
    const withdrawn = sql`field_change.id = ANY(${plan.withdraw}::int[]) AND NOT is_touched`;
    const tests = await tx.$queryRaw<
      { id: number }[]
    >`SELECT test_id AS id FROM field_change WHERE ${withdrawn}`;
    const changed = new Set(await regressionsOf(tx, withdrawn));
    if (changed.size > 0) await recordIndicators(tx, DETECTOR, 'indicators_removed', withdrawn);
    await tx.$executeRaw`DELETE FROM field_change WHERE ${withdrawn}`;
    await markExcursions(tx, plan.mark);

    const loose: number[] = [];
    for (let i = 0; i < plan.write.length; i += ROWS_PER_STATEMENT) {
      const rows = plan.write.slice(i, i + ROWS_PER_STATEMENT);
      const isWorse = ({ oldValue, newValue }: ChangeRow): boolean =>
        newValue > oldValue !== metric.biggerIsBetter;
      loose.push(
        ...(await writeChanges(
          tx,
          machine,
          metric,
          rows.map((row) => ({ ...row, isLoose: row.hasMoved && isWorse(row) })),
        )),
      );
    }
    for (const id of await group(tx, suite, loose)) changed.add(id);

    const testIds = [
      ...tests.map(({ id }) => id),
      ...[...plan.write, ...plan.mark].map(({ testId }) => testId),
    ];
    // A title tells only of a regression's own changes, but any later change in their series may be its fix.
    const rewritten = plan.write.flatMap(({ id }) => id ?? []);
    const retitled = await retitle(tx, [
      ...changed,
      ...(await regressionsOf(tx, sql`id = ANY(${rewritten}::int[])`)),
    ]);
    const inSeries = await regressionsOf(tx, sql`${series} AND test_id = ANY(${testIds}::int[])`);
    for (const id of [...retitled, ...(await noticeFixes(tx, [...changed, ...inSeries]))]) changed.add(id);
    await publish(tx, 'regressionChanged', suite.id, [...changed]);
    return true;
  });
}

async function markExcursions(tx: Transaction, marks: Plan['mark']): Promise<void> {
  if (marks.length === 0) return;
  await tx.$executeRaw`
    UPDATE field_change SET evidence = CASE WHEN "isOver" THEN evidence || '{"isOver": true}' ELSE evidence - 'isOver' END
    FROM json_to_recordset(${jsonText(marks)}) AS given(id int, "isOver" boolean) WHERE field_change.id = given.id`;
}

/** Gives the ids of the loose ones: new or moved changes for the worse, which need a regression. */
async function writeChanges(
  tx: Transaction,
  machine: Machine,
  metric: Metric,
  rows: (ChangeRow & { isLoose: boolean })[],
): Promise<number[]> {
  const keyOf = (orderId: Sql): Sql =>
    sql`(SELECT ${placeOnMainLine(sql`sort_key`)} FROM "order" WHERE id = ${orderId})`;
  const written = await tx.$queryRaw<{ id: number }[]>`
    WITH given AS MATERIALIZED (
      SELECT *, coalesce(id, nextval('field_change_id_seq')::int) AS change_id,
        (SELECT max(run_id) FROM measurement WHERE run_id = ANY("runIds") AND test_id = "testId"
          AND metrics ? ${String(metric.id)}) AS run_id
      FROM json_to_recordset(${jsonText(rows)}) AS listed(id int, "testId" int, "startOrderId" int, "endOrderId" int,
        "runIds" int[], "oldValue" float8, "newValue" float8, evidence jsonb, "isLoose" boolean)
    ), written AS (
      INSERT INTO field_change
        (id, suite_id, machine_id, metric_id, test_id, start_order_id, end_order_id, run_id, old_value, new_value, evidence, is_touched)
      SELECT change_id, ${machine.suiteId}::int, ${machine.id}::int, ${metric.id}::int, "testId", "startOrderId", "endOrderId",
        run_id, "oldValue", "newValue", evidence, FALSE
      FROM given
      ON CONFLICT (id) DO UPDATE SET start_order_id = excluded.start_order_id, end_order_id = excluded.end_order_id,
        run_id = excluded.run_id, old_value = excluded.old_value, new_value = excluded.new_value, evidence = excluded.evidence
      -- One that a person has touched never leaves its range.
      WHERE NOT field_change.is_touched OR (
        ${keyOf(sql`excluded.start_order_id`)} >= ${keyOf(sql`field_change.start_order_id`)}
        AND ${keyOf(sql`excluded.end_order_id`)} <= ${keyOf(sql`field_change.end_order_id`)})
    )
    SELECT change_id AS id FROM given WHERE "isLoose"`;
  return written.map(({ id }) => id);
}
