import { requires } from '../../api/authorize.js';
import type { Context } from '../../api/context.js';
import { groupedList, type Items } from '../../db/paging/grouped-list.js';
import type { List } from '../../db/paging/list.js';
import { prepared } from '../../db/prepared.js';
import { sql } from '../../db/sql.js';
import type { Suite } from '../suites/suite.js';
import { type PointFilter, selectPoints } from './points.js';
import type { PointRow } from './points-query.js';

/**
 * A point that only names its run, machine and order, and so need not read the whole of them. It has REST's names, since a
 * field that needs no resolver is much quicker on a long page.
 */
export interface FlatPoint {
  row: PointRow;
  index: number;
  value: number | string;
  metric: string;
  test: string;
  run_uuid: string;
  machine: string;
  order: unknown;
  timestamp: Date;
}

type RunNames = Pick<FlatPoint, 'run_uuid' | 'machine' | 'order'> & { id: number; startMs: number };

export const listFlatPoints = requires(
  'read',
  async (context, suite: Suite, filter: PointFilter, sort: readonly string[]): Promise<List<FlatPoint>> =>
    groupedList(
      context,
      await selectPoints(context, suite, filter, sort),
      flatPointsOf(context, filter.metric),
    ),
);

function flatPointsOf({ db, budget }: Context, metric: string): Items<PointRow, FlatPoint> {
  return {
    async makerFor(rows) {
      const ids = [...new Set(rows.map(({ runId }) => runId))];
      const statement = sql`
        SELECT id, uuid AS run_uuid, floor(extract(epoch FROM start_time) * 1000)::float8 AS "startMs",
          (SELECT name FROM machine WHERE id = machine_id) AS machine,
          (SELECT fields FROM "order" WHERE id = order_id) AS "order"
        FROM run WHERE id = ANY(${ids}::int[])`;
      const found = await db.query<RunNames>(prepared(statement), budget);
      if (found.length < ids.length) return undefined;
      const runs = new Map(found.map((run) => [run.id, { run, timestamp: new Date(run.startMs) }]));
      return (row, index) => {
        const [known, value] = [runs.get(row.runId), row.values[index]];
        if (!known || value === undefined) throw new Error('A point lacks its run or its value');
        const { run_uuid, machine, order } = known.run;
        return {
          row,
          index,
          value,
          metric,
          test: row.name,
          run_uuid,
          machine,
          order,
          timestamp: known.timestamp,
        };
      };
    },
    placeOf: ({ row, index }) => [row, index],
  };
}
