import { requires } from '../../api/authorize.js';
import { loaderOf } from '../../api/loader.js';
import { Prisma, type Test } from '../../db/generated/client.js';
import { sqlList } from '../../db/paging/sql-list.js';
import { columnsOf, type NameFilter, nameMatches, sql } from '../../db/sql.js';
import { getMachine } from '../machines/service.js';
import { getMetric, missing, type Suite } from '../suites/suite.js';
import { isCovered } from './coverage.js';

export type { Test };

export interface TestFilter extends NameFilter {
  machine?: string | null | undefined;
  metric?: string | null | undefined;
}

export const TEST_COLUMNS = columnsOf('test', Prisma.TestScalarFieldEnum);

export const loadTest = loaderOf('test', (prisma, where) => prisma.test.findMany({ where }));

export const findTest = requires('read', async ({ read }, suite: Suite, name: string) => {
  const [test] = await read<Test>(
    sql`SELECT ${TEST_COLUMNS} FROM test WHERE suite_id = ${suite.id} AND name = ${name}`,
  );
  return test;
});

export const getTest = requires(
  'read',
  async (context, suite: Suite, name: string) =>
    (await findTest(context, suite, name)) ?? missing(suite, 'test named', name),
);

export const listTests = requires('read', async (context, suite: Suite, filter: TestFilter) => {
  const metric = filter.metric ? getMetric(suite, filter.metric) : undefined;
  const machine = filter.machine ? await getMachine(context, suite, filter.machine) : undefined;
  return sqlList<Test>(context.read, {
    name: `tests ${suite.id}`,
    select: TEST_COLUMNS,
    from: sql`test`,
    where: [
      sql`suite_id = ${suite.id}`,
      nameMatches(sql`name`, filter),
      (machine ?? metric) && isCovered(machine, metric),
    ],
    sort: [{ column: sql`name`, of: (test) => test.name }],
  });
});
