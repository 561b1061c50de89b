import type { Transaction } from '../../db/client.js';
import { jsonText, onlyRow, sql } from '../../db/sql.js';
import type { Suite } from '../suites/suite.js';
import { testIdOf } from './names.js';

/**
 * The ids of the tests in a JSON list of names, in the same sequence, and how many of them had to be created.
 * If the suite has aliases, two names may give the same id.
 * The names must be sorted, or two submissions that bring the same tests could deadlock.
 */
export async function claimTests(
  tx: Transaction,
  suite: Suite,
  names: string,
): Promise<{ ids: number[]; added: number; hasAliases: boolean }> {
  // A sub-select for each name, since a join's plan is quadratic while the statistics call the suite empty.
  const { ids, hasAliases } = onlyRow(
    await tx.$queryRaw<{ ids: string; hasAliases: boolean }[]>`
      SELECT to_json(ARRAY(
        SELECT ${testIdOf(suite.id, sql`given.name`)}
        FROM json_array_elements_text(${names}::json) AS given(name)
      ))::text AS ids, EXISTS (SELECT FROM test_alias WHERE suite_id = ${suite.id}) AS "hasAliases"`,
  );
  const found = JSON.parse(ids) as (number | null)[];
  if (found.every((id) => id !== null)) return { ids: found, added: 0, hasAliases };

  const missing = (JSON.parse(names) as string[]).filter((_, i) => found[i] === null);
  const added = await tx.$executeRaw`
    INSERT INTO test (suite_id, name)
    SELECT ${suite.id}::int, json_array_elements_text(${jsonText(missing)}) ON CONFLICT (suite_id, name) DO NOTHING`;
  const again = await claimTests(tx, suite, names);
  return { ...again, added: added + again.added };
}
