import { requires } from '../../api/authorize.js';
import { conflict, invalid } from '../../api/errors.js';
import type { Transaction } from '../../db/client.js';
import { requestAnalysisAt, restartAnalysis } from '../../db/jobs/pending-analysis.js';
import { onlyRow, sql } from '../../db/sql.js';
import { quote } from '../../formats/format-error.js';
import { readTestName } from '../../formats/report/tests.js';
import { regressionsOf } from '../triage/regressions.js';
import { removalOf } from '../runs/remove.js';
import { alterSuite, noSuchSuite } from '../suites/service.js';
import { noSuchTest, type Test, TEST_COLUMNS, testNamed } from '../tests/service.js';
import { announce } from './join-series.js';
import { joinTests, runsWith } from './join-tests.js';

export const ABOUT_TEST_CHANGES = {
  name: 'The name that it is to have. If another test has that name, the two join, which cannot be undone. The old name becomes an alias.',
  archived: 'Whether it is to be archived. If two tests join, the default is true only if both are.',
  dropAliases: 'Aliases that are to stand for it no longer. They may include the name that it is losing.',
};

/** What is absent stays as it is. */
export interface TestChanges {
  name?: string | null | undefined;
  isArchived?: boolean | null | undefined;
  dropAliases?: readonly string[] | null | undefined;
}

/** Gives the test as it is now, and the one that is gone if two were joined. */
export const updateTest = requires(
  'manage',
  (context, suiteName: string, name: string, changes: TestChanges) =>
    // It has the suite to itself, so no submission sees a name change hands.
    alterSuite(context, suiteName, async (tx, stored): Promise<{ test: Test; gone: Test | undefined }> => {
      const suite = stored ?? noSuchSuite(suiteName);
      const find = async (each: string): Promise<Test | undefined> =>
        (await tx.$queryRaw<Test[]>(testNamed(suite, each)))[0];
      const source = (await find(name)) ?? noSuchTest(suite, name);
      const newName = changes.name == null ? source.name : readTestName(changes.name, () => "'name'");
      const target = (await find(newName)) ?? source;
      const isJoin = target.id !== source.id;
      // Swapping two names by way of a third must not join the tests.
      if (isJoin && target.name !== newName) {
        throw conflict(
          `${quote(newName)} is an alias of the test ${quote(target.name)}; give that name to join the two, or drop the alias first`,
        );
      }

      if (isJoin)
        await joinTests(
          tx,
          suite,
          { sourceId: source.id, targetId: target.id },
          removalOf(context, 'superseded'),
        );
      const isArchived = changes.isArchived ?? (source.isArchived && target.isArchived);
      const test = onlyRow(
        await tx.$queryRaw<Test[]>`
        UPDATE test SET name = ${newName}, is_archived = ${isArchived} WHERE id = ${target.id} RETURNING ${TEST_COLUMNS}`,
      );
      if (newName !== source.name) {
        await tx.$executeRaw`DELETE FROM test_alias WHERE suite_id = ${suite.id} AND name = ${newName}`;
        await tx.$executeRaw`INSERT INTO test_alias (suite_id, name, test_id) VALUES (${suite.id}, ${source.name}, ${test.id})`;
        if (!isJoin) await announce(tx, suite, await regressionsOf(tx, sql`test_id = ${test.id}`));
      }
      await dropAliases(tx, test, changes.dropAliases ?? []);

      if (isArchived && !target.isArchived) await restartAnalysis(tx, suite.id);
      if (!isArchived && (source.isArchived || target.isArchived)) await catchUp(tx, test);
      return { test, gone: isJoin ? source : undefined };
    }),
);

async function dropAliases(tx: Transaction, test: Test, names: readonly string[]): Promise<void> {
  const dropped = await tx.$queryRaw<{ name: string }[]>`
    DELETE FROM test_alias WHERE test_id = ${test.id} AND name = ANY(${names}::text[]) RETURNING name`;
  const found = new Set(dropped.map(({ name }) => name));
  const unknown = names.find((name) => !found.has(name));
  if (unknown !== undefined) throw invalid(`Test ${quote(test.name)} has no alias ${quote(unknown)}`);
}

/** Has a test examined that detection has been passing over, except in history that it leaves alone unless asked. */
function catchUp(tx: Transaction, test: Test): Promise<void> {
  const places = sql`
    SELECT DISTINCT run.machine_id, order_key FROM ${runsWith(test.id)} JOIN machine ON machine.id = run.machine_id
    WHERE NOT skipped_analysis AND order_key > coalesce(inherited_key, '')`;
  return requestAnalysisAt(tx, places, test.id);
}
