import { requires } from '../../api/authorize.js';
import type { Context } from '../../api/context.js';
import { invalid } from '../../api/errors.js';
import { MAX_PAGE_SIZE } from '../../api/page.js';
import { readAll } from '../../db/paging/list.js';
import { allOf, sql, type Sql, timestamptz } from '../../db/sql.js';
import { parseTime } from '../../formats/syntax/time.js';
import { listMachines, type Machine, noSuchMachine } from '../machines/service.js';
import { getView } from '../orders/view.js';
import { getRealMetric, type Suite } from '../suites/suite.js';
import { stopsOf } from './stops.js';
import { geomeansAt } from './medians/cache.js';
import { chain } from './medians/chain.js';

export const DEFAULT_LAST_N = 500;

export interface TrendFilter {
  metric: string;
  machines?: readonly string[] | null;
  branch?: string | null;
  afterTime?: string | null;
  beforeTime?: string | null;
  lastN?: number | null;
  chained?: boolean | null;
}

export interface TrendPoint {
  machine: Machine;
  orderId: number;
  timestamp: Date;
  value: number;
}

/** For each machine and order, the geometric mean of one metric over all tests. */
export const trendsOf = requires(
  'read',
  async (context, suite: Suite, filter: TrendFilter): Promise<TrendPoint[]> => {
    const metric = getRealMetric(suite, filter.metric);
    const limit = filter.lastN ?? DEFAULT_LAST_N;
    if (limit < 1 || limit > MAX_PAGE_SIZE)
      throw invalid(`'last_n' is ${limit}, and must be from 1 to ${MAX_PAGE_SIZE}`);
    const time = (text: string, name: string): Sql => timestamptz(parseTime(text, name));
    const having = allOf([
      filter.afterTime && sql`max(start_time) > ${time(filter.afterTime, "'after_time'")}`,
      filter.beforeTime && sql`max(start_time) < ${time(filter.beforeTime, "'before_time'")}`,
    ]);

    const view = await getView(context, suite, filter.branch);
    const machines = await machinesNamed(context, suite, filter.machines ?? []);
    const trends = await Promise.all(
      machines.map(async (machine) => {
        const stops = await stopsOf(context, 'last', {
          machineId: machine.id,
          metricId: metric.id,
          view,
          having,
          limit,
        });
        const values = await geomeansAt(context, suite, machine.id, metric, stops);
        const means = stops.flatMap((stop, i) => {
          const value = values[i];
          return value == null ? [] : [{ stop, value }];
        });
        const chained = filter.chained ? await chain(context, suite, machine.id, metric, means) : [];
        return means.map(({ stop, value }, i) => ({
          machine,
          orderId: stop.orderId,
          timestamp: stop.startTime,
          value: chained[i] ?? value,
        }));
      }),
    );
    return trends.flat();
  },
);

/** All the suite's machines if no name is given. */
async function machinesNamed(context: Context, suite: Suite, names: readonly string[]): Promise<Machine[]> {
  const machines = await readAll(await listMachines(context, suite, { names }));
  const found = new Set(machines.map(({ name }) => name));
  for (const name of names) if (!found.has(name)) noSuchMachine(suite, name);
  return machines;
}
