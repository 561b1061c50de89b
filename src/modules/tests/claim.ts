import type { Transaction } from '../../db/client.js';
import { jsonText, onlyRow } from '../../db/sql.js';
import type { Suite } from '../suites/suite.js';

/**
 * The ids of the tests in a JSON list of names, in the same sequence, and how many of them had to be created.
 * The names must be sorted, or two submissions that bring the same tests could deadlock.
 */
export async function claimTests(
  tx: Transaction,
  suite: Suite,
  names: string,
): Promise<{ ids: number[]; added: number }> {
  // A sub-select for each name, since a join's plan is quadratic while the statistics call the suite empty.
  const { ids } = onlyRow(
    await tx.$queryRaw<{ ids: string }[]>`
      SELECT to_json(ARRAY(
        SELECT (SELECT id FROM test WHERE suite_id = ${suite.id} AND name = given.name)
        FROM json_array_elements_text(${names}::json) AS given(name)
      ))::text AS ids`,
  );
  const found = JSON.parse(ids) as (number | null)[];
  if (found.every((id) => id !== null)) return { ids: found, added: 0 };

  const missing = (JSON.parse(names) as string[]).filter((_, i) => found[i] === null);
  const added = await tx.$executeRaw`
    INSERT INTO test (suite_id, name)
    SELECT ${suite.id}::int, json_array_elements_text(${jsonText(missing)}) ON CONFLICT (suite_id, name) DO NOTHING`;
  const again = await claimTests(tx, suite, names);
  return { ids: again.ids, added: added + again.added };
}
