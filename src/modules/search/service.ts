import { requires } from '../../api/authorize.js';
import type { Context } from '../../api/context.js';
import { invalid } from '../../api/errors.js';
import { placeOnMainLine } from '../../db/main-line.js';
import { allOf, sql, type Sql } from '../../db/sql.js';
import { type Machine, MACHINE_COLUMNS } from '../machines/service.js';
import { type Order, ORDER_COLUMNS } from '../orders/order.js';
import type { Suite } from '../suites/suite.js';
import { patternsOf } from '../triage/filters.js';
import { listRegressions, type Regression } from '../triage/regressions.js';

const DEFAULT_LIMIT = 5;
const MAX_LIMIT = 50;
const MAX_MACHINES_OF_TEST = 10;

// Fewer characters begin a hash by chance.
const SHORTEST_HASH = 4;

/** What both APIs say. */
export const ABOUT = {
  search: 'Finds tests, machines, orders and regressions',
  q: 'Words, in either case. A match has each of them.',
  limit: `How many to give of each kind, from 1 to ${MAX_LIMIT}; ${DEFAULT_LIMIT} by default.`,
  found: 'The best matches of each kind.',
  tests: 'Tests with the words in their name or an alias, shortest name first. Archived ones are left out.',
  machines: 'Machines with the words in their name, shortest name first.',
  orders:
    'Orders, on any branch, whose value begins with a word or whose subject or tag has it. Those found by value come first, and then the newest.',
  regressions: 'Regressions with the words in their title, bug or notes, newest first.',
  hasMore: 'Whether the limit has left out a match of any kind.',
  test: 'A test that a search found, with what it takes to ask for its history.',
  testMachines: `The names of the first ${MAX_MACHINES_OF_TEST} machines that have data for it.`,
  testMetrics: 'The names of the metrics that it has data for.',
};

export interface FoundTest {
  name: string;
  machines: string[];
  metrics: string[];
}

export interface Found {
  tests: FoundTest[];
  machines: Machine[];
  orders: Order[];
  regressions: Regression[];
  hasMore: boolean;
}

interface Search {
  q: string;
  patterns: string[];
  limit: number;
}

const nameHasAll = (patterns: string[]): Sql => allOf(patterns.map((pattern) => sql`name ~ ${pattern}`));

async function findTests({ read }: Context, suite: Suite, { patterns, limit }: Search): Promise<FoundTest[]> {
  const tests = await read<{ name: string; machines: string[]; metricIds: number[] }>(sql`
    SELECT name,
      ARRAY(
        SELECT machine.name FROM coverage JOIN machine ON machine.id = machine_id WHERE test_id = test.id
        ORDER BY 1 LIMIT ${MAX_MACHINES_OF_TEST}) AS machines,
      ARRAY(SELECT DISTINCT unnest(metric_ids) FROM coverage WHERE test_id = test.id) AS "metricIds"
    FROM (
      SELECT id, name FROM test WHERE suite_id = ${suite.id} AND NOT is_archived AND (${nameHasAll(patterns)}
        OR id IN (SELECT test_id FROM test_alias WHERE suite_id = ${suite.id} AND ${nameHasAll(patterns)}))
      ORDER BY length(name), name LIMIT ${limit}) test
    ORDER BY length(name), name`);
  return tests.map(({ metricIds, ...test }) => ({
    ...test,
    metrics: suite.metrics.filter(({ id }) => metricIds.includes(id)).map(({ name }) => name),
  }));
}

const findMachines = ({ read }: Context, suite: Suite, { patterns, limit }: Search): Promise<Machine[]> =>
  read<Machine>(sql`
    SELECT ${MACHINE_COLUMNS} FROM machine WHERE suite_id = ${suite.id} AND ${nameHasAll(patterns)}
    ORDER BY length(name), name LIMIT ${limit}`);

function findOrders({ read }: Context, suite: Suite, { q, patterns, limit }: Search): Promise<Order[]> {
  const begins = (pattern: string): Sql =>
    sql`value ~ ${`^${pattern}`} AND (${q.length >= SHORTEST_HASH} OR length(value) < 32)`;
  const matches = patterns.map(
    (pattern) => sql`(${begins(pattern)} OR subject ~ ${pattern} OR tag ~ ${pattern})`,
  );
  return read<Order>(sql`
    SELECT ${ORDER_COLUMNS} FROM "order" WHERE suite_id = ${suite.id} AND ${allOf(matches)}
    ORDER BY value = ${q} DESC, ${allOf(patterns.map(begins))} DESC, ${placeOnMainLine(sql`sort_key`)} DESC LIMIT ${limit}`);
}

async function findRegressions(context: Context, suite: Suite, { q, limit }: Search): Promise<Regression[]> {
  const list = await listRegressions(context, suite, { q });
  return list.read({ after: undefined, before: undefined, backward: true, limit });
}

export const search = requires(
  'read',
  async (context, suite: Suite, input: { q: string; limit?: number | null | undefined }): Promise<Found> => {
    const [q, limit] = [input.q.trim(), input.limit ?? DEFAULT_LIMIT];
    if (!q) throw invalid("Give 'q' at least one word to look for");
    if (limit < 1 || limit > MAX_LIMIT)
      throw invalid(`'limit' is ${limit}, and must be from 1 to ${MAX_LIMIT}`);
    const oneMore = { q, patterns: patternsOf(q), limit: limit + 1 };
    const all = await Promise.all([
      findTests(context, suite, oneMore),
      findMachines(context, suite, oneMore),
      findOrders(context, suite, oneMore),
      findRegressions(context, suite, oneMore),
    ]);
    const [tests, machines, orders, regressions] = all;
    return {
      tests: tests.slice(0, limit),
      machines: machines.slice(0, limit),
      orders: orders.slice(0, limit),
      regressions: regressions.slice(0, limit),
      hasMore: all.some(({ length }) => length > limit),
    };
  },
);
