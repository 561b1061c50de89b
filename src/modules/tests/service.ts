import { requires } from '../../api/authorize.js';
import { loaderOf } from '../../api/loader.js';
import type { Transaction } from '../../db/client.js';
import { Prisma, type Test } from '../../db/generated/client.js';
import { sqlList } from '../../db/paging/sql-list.js';
import { columnsOf, jsonText, type NameFilter, nameMatches, onlyRow, sql } from '../../db/sql.js';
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

/** The ids of the tests with these names, in the same sequence, and how many of them had to be created. */
export async function claimTests(
  tx: Transaction,
  suite: Suite,
  names: readonly string[],
): Promise<{ ids: number[]; added: number }> {
  // A sub-select for each name, since a join's plan is quadratic while the statistics call the suite empty.
  const { ids } = onlyRow(
    await tx.$queryRaw<{ ids: string }[]>`
      SELECT to_json(ARRAY(
        SELECT (SELECT id FROM test WHERE suite_id = ${suite.id} AND name = given.name)
        FROM json_array_elements_text(${jsonText(names)}) AS given(name)
      ))::text AS ids`,
  );
  const found = JSON.parse(ids) as (number | null)[];
  if (found.every((id) => id !== null)) return { ids: found, added: 0 };

  // Sorted, so that two submissions that bring the same tests cannot deadlock.
  const added = await tx.$executeRaw`
    INSERT INTO test (suite_id, name)
    SELECT ${suite.id}::int, name FROM json_array_elements_text(${jsonText(names.filter((_, i) => found[i] === null))}) AS name
    ORDER BY name COLLATE "C" ON CONFLICT (suite_id, name) DO NOTHING`;
  const again = await claimTests(tx, suite, names);
  return { ids: again.ids, added: added + again.added };
}
