import type { Transaction } from '../../../db/client.js';
import { readTestName } from '../../../formats/report/tests.js';
import { writeToSuite } from '../../suites/service.js';
import type { Suite } from '../../suites/suite.js';
import { claimTests } from '../../tests/claim.js';
import { readLinks, saveLinks } from '../links.js';
import type { Task } from './task.js';

/** By LNT's ids. */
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
    for (const { lntId, name } of tests) names.set(lntId, name);

    await writeToSuite(context, suite.name, async (tx) => {
      const links = await readLinks(
        tx,
        suite,
        'test',
        rows.map(({ ID }) => ID),
      );
      const fresh = tests.filter(({ lntId }) => !links.has(lntId));
      const ids = await testIdsOf(
        tx,
        suite,
        fresh.map(({ name }) => name),
      );
      const made = fresh.map(({ lntId, name }) => ({ lntId, targetId: ids.get(name) ?? 0, seen: { name } }));
      await saveLinks(tx, suite, 'test', made);
    });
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
