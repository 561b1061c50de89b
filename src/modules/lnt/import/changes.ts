import { isDeepStrictEqual } from 'node:util';
import type { Transaction } from '../../../db/client.js';
import { requestAnalysis } from '../../../db/jobs/pending-analysis.js';
import { jsonText, sql, type Sql } from '../../../db/sql.js';
import { triage } from '../../triage/transaction.js';
import { type Kind, type Link, linksOf, machineNow, readLinks, saveLinks, type Seen } from '../links.js';
import type { Row } from '../source/tables.js';
import { newsOf, type Task } from './task.js';
import { testIdsOf, type TestNames } from './tests.js';

interface LntChange {
  row: Row<'FieldChangeV2'>;
  test: string;
  metricId: number;
  seen: Seen['change'];
}

/** They are stored as a person's, so the detector neither withdraws them nor raises their steps again. */
export async function importChanges(task: Task, names: TestNames): Promise<void> {
  const { context, suite, lnt, omissions } = task;
  const ignored = new Set(
    (await lnt.tables.where('ChangeIgnore')).map(({ ChangeIgnoreID }) => ChangeIgnoreID),
  );
  for await (const rows of lnt.tables.pages('FieldChangeV2')) {
    task.step(`field change ${(task.inLnt['field changes'] += rows.length)}`);
    const changes = rows.flatMap((row) => readChange(task, names, row, ignored.has(row.ID)) ?? []);
    const links = await readLinks(
      context.db.prisma,
      suite,
      'change',
      rows.map(({ ID }) => ID),
    );
    const due = changes.filter(({ row, seen }) => !isDeepStrictEqual(links.get(row.ID)?.seen, seen));
    if (due.length === 0) continue;

    const left = await triage(context, suite.name, async (tx) => {
      const fresh: LntChange[] = [];
      for (const change of due) {
        const link = links.get(change.row.ID);
        if (link?.seen.identity === change.seen.identity) await updateChange(tx, task, link, change.seen);
        else fresh.push(change);
      }
      return addChanges(tx, task, fresh);
    });
    for (const { row } of left)
      omissions.add('Field changes whose machine or order is missing', `field change ${row.ID}`);
  }
}

function readChange(
  { metrics, omissions }: Task,
  names: TestNames,
  row: Row<'FieldChangeV2'>,
  isIgnored: boolean,
): LntChange | undefined {
  const test = names.get(row.TestID);
  const metric = metrics.find(({ lntId }) => lntId === row.FieldID)?.metric;
  // Adding zero drops the sign of -0, as storing it in JSON does.
  const [oldValue, newValue] = [(row.OldValue ?? NaN) + 0, (row.NewValue ?? NaN) + 0];
  if (test === undefined || !metric || !Number.isFinite(oldValue) || !Number.isFinite(newValue)) {
    omissions.add('Field changes that lack a test, a metric or a finite value', `field change ${row.ID}`);
    return undefined;
  }
  const identity = [row.MachineID, row.TestID, metric.name, row.StartOrderID, row.EndOrderID].join();
  return { row, test, metricId: metric.id, seen: { identity, oldValue, newValue, isIgnored } };
}

async function updateChange(
  tx: Transaction,
  task: Task,
  link: Link<'change'>,
  now: Seen['change'],
): Promise<void> {
  const stored = await tx.fieldChange.findUnique({ where: { id: link.targetId } });
  if (stored) {
    const versions = { before: link.seen, now, here: { ...stored, identity: now.identity } };
    const { oldValue, newValue, isIgnored } = newsOf(task, `field change ${link.lntId}`, versions);
    await tx.fieldChange.updateMany({ where: { id: stored.id }, data: { oldValue, newValue, isIgnored } });
  }
  await saveLinks(tx, task.suite, 'change', [{ ...link, seen: now }]);
}

/** Gives those that have no place here. */
async function addChanges(tx: Transaction, { suite }: Task, changes: LntChange[]): Promise<LntChange[]> {
  const testIds = await testIdsOf(
    tx,
    suite,
    changes.map(({ test }) => test),
  );
  const rows = changes.map(({ row, test, metricId, seen }) => ({
    ...row,
    ...seen,
    metricId,
    testId: testIds.get(test),
  }));
  const linked = (table: Sql, kind: Kind, lntId: Sql): Sql =>
    sql`(SELECT id FROM ${table} WHERE id = (SELECT target_id FROM ${linksOf(suite, kind)} AND lnt_id = ${lntId}))`;

  const made = await tx.$queryRaw<
    { lntId: number; id: number; machineId: number; rivalKey: string | null }[]
  >`
    WITH given AS MATERIALIZED (
      SELECT * FROM json_to_recordset(${jsonText(rows)}) AS given("ID" int, "MachineID" int, "StartOrderID" int,
        "EndOrderID" int, "RunID" int, "testId" int, "metricId" int, "oldValue" float8, "newValue" float8,
        "isIgnored" boolean)
    ), machines AS MATERIALIZED (
      SELECT "MachineID", ${machineNow(suite, sql`"MachineID"`)} AS machine FROM given GROUP BY 1
    ), placed AS MATERIALIZED (
      SELECT *, ${linked(sql`"order"`, 'order', sql`"StartOrderID"`)} AS first,
        ${linked(sql`"order"`, 'order', sql`"EndOrderID"`)} AS last, ${linked(sql`run`, 'run', sql`"RunID"`)} AS run
      FROM given JOIN machines USING ("MachineID")
    ), matched AS MATERIALIZED (
      -- While both servers run, the detector may have raised the same step first. If someone has acted on that, it stands.
      -- So does the same step from a test or a machine that has been joined to this one.
      SELECT placed.*, rival.is_touched AS is_taken,
        CASE WHEN rival.is_touched THEN rival.id ELSE nextval('field_change_id_seq')::int END AS own_id
      FROM placed LEFT JOIN LATERAL (
        SELECT id, is_touched FROM field_change
        WHERE (test_id, machine_id, metric_id) = ("testId", machine, "metricId")
          AND (new_value > old_value) = ("newValue" > "oldValue")
          AND CASE WHEN evidence IS NULL THEN (start_order_id, end_order_id, is_ignored) = (first, last, "isIgnored")
            ELSE ${keyOf(sql`start_order_id`)} < ${keyOf(sql`last`)} AND ${keyOf(sql`first`)} < ${keyOf(sql`end_order_id`)} END
        ORDER BY is_touched DESC, id LIMIT 1) rival ON TRUE
      WHERE (machine, first, last) IS NOT NULL
    ), folded AS MATERIALIZED (
      SELECT *, first_value(own_id) OVER (
        PARTITION BY "testId", machine, "metricId", first, last, "newValue" > "oldValue", "isIgnored" ORDER BY "ID") AS id
      FROM matched
    ), written AS (
      INSERT INTO field_change (id, suite_id, machine_id, test_id, metric_id, start_order_id, end_order_id, run_id,
        old_value, new_value, is_ignored, created_at)
      SELECT id, ${suite.id}::int, machine, "testId", "metricId", first, last, run, "oldValue", "newValue", "isIgnored",
        -- LNT keeps no time for a change, and an old one must not look new.
        least(now(), coalesce((SELECT start_time FROM run own WHERE own.id = folded.run),
          (SELECT min(start_time) FROM run own WHERE own.machine_id = machine AND own.order_id = last), 'epoch'))
      FROM folded WHERE is_taken IS NOT TRUE AND id = own_id
    )
    SELECT "ID" AS "lntId", id, machine AS "machineId", CASE WHEN NOT is_taken THEN ${keyOf(sql`last`)} END AS "rivalKey"
    FROM folded`;

  // An examination withdraws the detector's own change, now that another stands for its step.
  for (const { machineId, rivalKey } of made)
    if (rivalKey !== null) await requestAnalysis(tx, { machineId, orderKey: rivalKey });
  const ids = new Map(made.map(({ lntId, id }) => [lntId, id]));
  const links = changes.flatMap(({ row, seen }) => {
    const targetId = ids.get(row.ID);
    return targetId === undefined ? [] : { lntId: row.ID, targetId, seen };
  });
  await saveLinks(tx, suite, 'change', links);
  return changes.filter(({ row }) => !ids.has(row.ID));
}

const keyOf = (orderId: Sql): Sql => sql`(SELECT sort_key FROM "order" WHERE "order".id = ${orderId})`;
