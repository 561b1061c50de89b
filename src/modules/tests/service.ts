import { requires } from '../../api/authorize.js';
import type { Context } from '../../api/context.js';
import { loaderOf, rowsById } from '../../api/loader.js';
import { Prisma, type Test } from '../../db/generated/client.js';
import type { List } from '../../db/paging/list.js';
import { sqlList } from '../../db/paging/sql-list.js';
import { columnsOf, type NameFilter, nameMatches, sql, type Sql } from '../../db/sql.js';
import { getMachine } from '../machines/service.js';
import { getMetric, missing, type Suite } from '../suites/suite.js';
import { isCovered } from './coverage.js';
import { testIdOf } from './names.js';

export type { Test };

export interface TestFilter extends NameFilter {
  machine?: string | null | undefined;
  metric?: string | null | undefined;
  /** True lists the archived tests in place of the others. */
  archived?: boolean | null | undefined;
}

export const ABOUT_TEST = {
  aliases: 'The names that it used to have, which reports and look-ups may still use.',
  archived:
    "An archived test keeps its data, but is left out of lists of tests, of detection and of a comparison's removed tests.",
  archivedFilter: 'True lists the archived tests in place of the others.',
};

export const TEST_COLUMNS = columnsOf('test', Prisma.TestScalarFieldEnum);

export const loadTest = loaderOf('test', rowsById<Test>(TEST_COLUMNS, sql`test`));

export const noSuchTest = (suite: Suite, name: string): never => missing(suite, 'test named', name);

/** Selects the test that has this name or alias. */
export const testNamed = (suite: Suite, name: string): Sql =>
  sql`SELECT ${TEST_COLUMNS} FROM test WHERE id = ${testIdOf(suite.id, name)}`;

export const findTest = requires('read', async ({ read }, suite: Suite, name: string) => {
  const [test] = await read<Test>(testNamed(suite, name));
  return test;
});

export const getTest = requires(
  'read',
  async (context, suite: Suite, name: string) =>
    (await findTest(context, suite, name)) ?? noSuchTest(suite, name),
);

async function testList<Row extends { name: string }>(
  context: Context,
  suite: Suite,
  filter: TestFilter,
  select: Sql,
): Promise<List<Row>> {
  const metric = filter.metric ? getMetric(suite, filter.metric) : undefined;
  const machine = filter.machine ? await getMachine(context, suite, filter.machine) : undefined;
  return sqlList<Row>(context.read, {
    name: `tests ${suite.id}`,
    select,
    from: sql`test`,
    where: [
      sql`suite_id = ${suite.id}`,
      filter.archived ? sql`is_archived` : sql`NOT is_archived`,
      nameMatches(sql`name`, filter),
      (machine ?? metric) && isCovered(machine, metric),
    ],
    sort: [{ column: sql`name`, of: (test) => test.name }],
  });
}

export const listTests = requires('read', (context, suite: Suite, filter: TestFilter) =>
  testList<Test>(context, suite, filter, TEST_COLUMNS),
);

/** Decoding the other columns would take a third of the time. */
export const listTestNames = requires('read', (context, suite: Suite, filter: TestFilter) =>
  testList<Pick<Test, 'name'>>(context, suite, filter, sql`name`),
);
