// A test is found by its name or by an alias, which is a name that it used to have.
import type { Context } from '../../api/context.js';
import { sql, type Sql } from '../../db/sql.js';

/** Selects the test's id, or null. The aliases are not read unless no test has the name. */
export const testIdOf = (suiteId: number, name: string | Sql): Sql => sql`coalesce(
  (SELECT id FROM test WHERE suite_id = ${suiteId} AND name = ${name}),
  (SELECT test_id FROM test_alias WHERE suite_id = ${suiteId} AND name = ${name}))`;

/** Selects an array of the ids of those that exist. */
export const testIdsOf = (suiteId: number, names: readonly string[]): Sql => sql`ARRAY(
  SELECT id FROM test WHERE suite_id = ${suiteId} AND name = ANY(${names}::text[])
  UNION SELECT test_id FROM test_alias WHERE suite_id = ${suiteId} AND name = ANY(${names}::text[]))`;

export async function aliasesOf({ read }: Context, test: { id: number }): Promise<string[]> {
  const aliases = await read<{ name: string }>(
    sql`SELECT name FROM test_alias WHERE test_id = ${test.id} ORDER BY name`,
  );
  return aliases.map(({ name }) => name);
}

/** The name that each of a suite's aliases stands for. */
export async function namesByAlias({ db }: Context, suiteId: number): Promise<Map<string, string>> {
  const rows = await db.query<{ alias: string; name: string }>(sql`
    SELECT name AS alias, (SELECT name FROM test WHERE id = test_id) AS name FROM test_alias WHERE suite_id = ${suiteId}`);
  return new Map(rows.map(({ alias, name }) => [alias, name]));
}
