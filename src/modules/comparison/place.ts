import type { Context } from '../../api/context.js';
import { invalid, notFound } from '../../api/errors.js';
import type { OptionalText } from '../../api/filter.js';
import { onMainLine } from '../../db/main-line.js';
import { jsonText, sql, type Sql } from '../../db/sql.js';
import { quote } from '../../formats/format-error.js';
import { readAncestors } from '../../formats/report/commit.js';
import { getMachine } from '../machines/service.js';
import { getOrder } from '../orders/service.js';
import { getRun } from '../runs/service.js';
import type { Suite } from '../suites/suite.js';

export interface SideAddress {
  runUuid?: OptionalText;
  machine?: OptionalText;
  order?: OptionalText;
  /** Order values, nearest first. */
  ancestors?: readonly string[] | null | undefined;
  report?: unknown;
}

/** Some runs of one machine at one order. */
export interface Place {
  machineId: number;
  orderId: number;
  orderKey: string;
  runIds: number[];
}

export async function placeOf(
  context: Context,
  suite: Suite,
  side: string,
  address: SideAddress,
): Promise<Place> {
  const { runUuid, machine, order, ancestors } = address;
  if (runUuid != null && (machine ?? order ?? ancestors) == null) {
    const { id, machineId, orderId, orderKey } = await getRun(context, suite, runUuid);
    return { machineId, orderId, orderKey, runIds: [id] };
  }
  if (runUuid != null || machine == null)
    throw invalid(`'${side}' must give either a run's UUID, or a machine and optionally an order`);
  if (order != null && ancestors) throw invalid(`'${side}' cannot give both an order and ancestors`);

  const { id: machineId } = await getMachine(context, suite, machine);
  async function lastRuns(condition: Sql, where: string): Promise<Place> {
    const [place] = await context.read<Omit<Place, 'machineId'>>(sql`
      SELECT min(order_id) AS "orderId", order_key AS "orderKey", array_agg(id ORDER BY id) AS "runIds" FROM run
      WHERE machine_id = ${machineId} AND ${condition} GROUP BY order_key ORDER BY order_key DESC LIMIT 1`);
    if (place) return { ...place, machineId };
    throw notFound(`Machine ${quote(String(machine))} has no run ${where}`);
  }

  if (order != null) {
    const { id } = await getOrder(context, suite, { value: order });
    return lastRuns(sql`order_id = ${id}`, `at order ${quote(order)}`);
  }
  if (!ancestors) return lastRuns(onMainLine(sql`order_key`), 'on the main line');
  const values = readAncestors(ancestors, `${side}.ancestors`);
  const nearest = sql`
    SELECT measured.id FROM json_array_elements_text(${jsonText(values)}) WITH ORDINALITY ancestor(value, place), LATERAL (
      SELECT id FROM "order" WHERE suite_id = ${suite.id} AND value = ancestor.value
        AND EXISTS (SELECT FROM run WHERE order_id = "order".id AND machine_id = ${machineId})
      ORDER BY sort_key DESC LIMIT 1) measured
    ORDER BY place LIMIT 1`;
  return lastRuns(sql`order_id = (${nearest})`, `at any of the ancestors given (${values.length})`);
}
