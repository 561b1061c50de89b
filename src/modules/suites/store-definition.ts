import { conflict } from '../../api/errors.js';
import type { Transaction } from '../../db/client.js';
import { requestAnalysisOfMove } from '../../db/jobs/pending-analysis.js';
import { placeOnMainLine } from '../../db/main-line.js';
import { onlyRow, sql, type Sql } from '../../db/sql.js';
import { quote } from '../../formats/format-error.js';
import type { SuiteDefinition } from '../../formats/suite/definition.js';
import {
  definitionOf,
  machineFieldsOf,
  mainBranchOf,
  runFieldsOf,
  type Suite,
  toMetricRow,
  WITH_METRICS,
} from './suite.js';

/** Creates a suite, or changes `stored` unless that would drop or retype what holds data. */
export async function storeDefinition(
  tx: Transaction,
  stored: Suite | null,
  definition: SuiteDefinition,
): Promise<Suite> {
  const fields = {
    mainBranch: definition.main_branch,
    repository: definition.repository,
    runFields: definition.run_fields,
    machineFields: definition.machine_fields,
  };
  const metrics = definition.metrics.map(toMetricRow);
  if (!stored) {
    const data = { name: definition.name, ...fields, metrics: { createMany: { data: metrics } } };
    return tx.suite.create({ data, include: WITH_METRICS });
  }

  await refuseLosses(tx, stored, definition);
  await joinMainLine(tx, stored.id, mainBranchOf(fields));
  // Measurements refer to a metric by id, so one that stays keeps its row.
  const upsert = metrics.map((metric) => ({
    where: { suiteId_name: { suiteId: stored.id, name: metric.name } },
    create: metric,
    update: metric,
  }));
  await tx.metric.deleteMany({
    where: { suiteId: stored.id, name: { notIn: metrics.map(({ name }) => name) } },
  });
  return tx.suite.update({
    where: { id: stored.id },
    data: { ...fields, metrics: { upsert } },
    include: WITH_METRICS,
  });
}

/** Orders may have come for a branch before it was named as the main one. */
async function joinMainLine(tx: Transaction, suiteId: number, branch: string): Promise<void> {
  const moved = await tx.$queryRaw<{ id: number; sortKey: string }[]>`
    UPDATE "order" SET branch = NULL, ancestors = '{}', sort_key = ${placeOnMainLine(sql`sort_key`)}
    WHERE suite_id = ${suiteId} AND branch = ${branch} RETURNING id, sort_key AS "sortKey"`;
  for (const { id, sortKey } of moved) await requestAnalysisOfMove(tx, id, sortKey);
}

async function refuseLosses(tx: Transaction, stored: Suite, next: SuiteDefinition): Promise<void> {
  const losses = new Set<string>();
  const lostIf = async (loss: string, table: Sql, condition: Sql): Promise<void> => {
    const rows = await tx.$queryRaw<{ found: boolean }[]>`
      SELECT EXISTS (SELECT FROM ${table} WHERE suite_id = ${stored.id} AND ${condition}) AS found`;
    if (onlyRow(rows).found) losses.add(loss);
  };

  for (const { id, name, type } of stored.metrics) {
    const kept = next.metrics.find((metric) => metric.name === name);
    if (kept?.type === type) continue;
    const loss = kept
      ? `retype metric ${quote(name)} from ${type} to ${kept.type}`
      : `drop metric ${quote(name)}`;
    await lostIf(loss, sql`run`, sql`${id} = ANY(metric_ids)`);
    await lostIf(loss, sql`field_change`, sql`metric_id = ${id}`);
  }
  for (const { name, order } of runFieldsOf(stored)) {
    if (order || next.run_fields.some((field) => field.name === name)) continue;
    await lostIf(`drop run field ${quote(name)}`, sql`run`, sql`parameters ? ${name}`);
  }
  for (const { name } of machineFieldsOf(stored)) {
    if (next.machine_fields.some((field) => field.name === name)) continue;
    await lostIf(`drop machine field ${quote(name)}`, sql`machine`, sql`info ? ${name}`);
  }
  const [before, after] = [orderFieldList(definitionOf(stored)), orderFieldList(next)];
  if (before !== after)
    await lostIf(`change the order fields from ${before} to ${after}`, sql`"order"`, sql`TRUE`);

  if (losses.size > 0) {
    throw conflict(
      `Suite '${stored.name}' holds data that would be lost: the definition would ${[...losses].join(', and ')}`,
    );
  }
}

function orderFieldList({ run_fields }: SuiteDefinition): string {
  return JSON.stringify(run_fields.filter(({ order }) => order).map(({ name }) => name));
}
