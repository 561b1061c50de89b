import type { Transaction } from '../../../db/client.js';
import { readTestName } from '../../../formats/report/tests.js';
import { writeToSuite } from '../../suites/service.js';
import type { Suite } from '../../suites/suite.js';
import { claimTests } from '../../tests/claim.js';
import { linksOf, readLinks, saveLinks } from '../links.js';
import type { Task } from './task.js';

/** The names that LNT's tests have here, by LNT's ids. Tests that were joined here share one. */
export type TestNames = Map<number | null, string>;

export async function importTests(task: Task): Promise<TestNames> {
  const { context, suite, lnt, omissions } = task;
  const names: TestNames = new Map();
  for await (const rows of lnt.tables.pages('Test')) {
    task.step(`test ${(task.inLnt.tests += rows.length)}`);
    const tests = rows.flatMap(({ ID, Name }) => {
      const name = omissions.attempt('Tests that have no usable name', `test ${ID}`, () =>
        readTestName(Name, () => 'Name'),
      );
      return name === undefined ? [] : { lntId: ID, name };
    });
    const lntIds = tests.map(({ lntId }) => lntId);

    const named = await writeToSuite(context, suite.name, async (tx) => {
      const links = await readLinks(tx, suite, 'test', lntIds);
      const fresh = tests.filter(({ lntId, name }) => links.get(lntId)?.seen.name !== name);
      const ids = await testIdsOf(
        tx,
        suite,
        fresh.map(({ name }) => name),
      );
      const made = fresh.map(({ lntId, name }) => ({ lntId, targetId: ids.get(name) ?? 0, seen: { name } }));
      await saveLinks(tx, suite, 'test', made);
      // By the link and not by LNT's name, which another test may have taken since a rename.
      return tx.$queryRaw<{ lntId: number; name: string }[]>`
        SELECT lnt_id AS "lntId", (SELECT name FROM test WHERE id = target_id)
        FROM ${linksOf(suite, 'test')} AND lnt_id = ANY(${lntIds}::int[])`;
    });
    for (const { lntId, name } of named) names.set(lntId, name);
  }
  return names;
}

/** The ids here, by name, of the tests that a report with these names would go to. */
export async function testIdsOf(
  tx: Transaction,
  suite: Suite,
  names: string[],
): Promise<Map<string, number>> {
  const sorted = [...new Set(names)].sort();
  const { ids } = await claimTests(tx, suite, JSON.stringify(sorted));
  return new Map(sorted.map((name, i) => [name, ids[i] ?? 0]));
}
