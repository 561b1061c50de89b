import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { scratchFolder } from '../../cli/support.js';
import { answer, http } from '../../support/client.js';
import { changeRow, makeInstallation, runRow, timeOf } from './support.js';

const folder = scratchFolder();
const redirectOf = async (address: string) => (await http('GET', address)).headers.get('location');

async function imported(file: string, prepare: (lnt: any) => Promise<unknown>) {
  const { lnt, suite, bring } = await makeInstallation(join(folder, file));
  await prepare(lnt);
  const again = async () => (await bring('--ignore-regressions')).counts;
  await again();
  return {
    ...{ lnt, suite, again },
    patch: (path: string, body: object) => answer(200, suite.call('PATCH', path, body)),
    names: async (what: string) => (await suite.get(`/${what}`)).items.map(({ name }) => name),
    runOf: async (id: number) =>
      (await suite.all('/runs')).filter(
        ({ start_time }) => +new Date(start_time) === +new Date(`${timeOf(id)}Z`),
      ),
    async indicators() {
      const counts: Record<string, number> = {};
      for (const { uuid, title } of await suite.all('/regressions'))
        counts[title] = (await suite.get(`/regressions/${uuid}`)).indicators.length;
      return counts;
    },
  };
}

test('a later import follows tests that were renamed or joined', async () => {
  const { lnt, suite, again, patch, names, runOf, indicators } = await imported('tests.db', async (lnt) => {
    // Test 2 has the step that test 1 has at order 13, so the join keeps one of the two.
    await lnt.insert('FieldChangeV2', [changeRow(4, 2, 12, 1, 2)]);
    await lnt.insert('Regression', [{ ID: 4, Title: 'Twin', State: 10 }]);
    await lnt.insert('RegressionIndicator', [{ ID: 3, RegressionID: 4, FieldChangeID: 4 }]);
  });
  await patch('/tests/parse', { name: 'sort/größe', drop_aliases: ['parse'] });
  await patch('/tests/sort/größe', { name: 'joined' });
  await patch('/tests/never run', { name: 'parse', drop_aliases: ['never run'] });

  await lnt.run(`UPDATE "NT_Regression" SET "Title" = 'Retitled' WHERE "ID" = 4`);
  await lnt.insert('Run', [runRow(24, 1, 20)]);
  await lnt.insert('Sample', [
    { ID: 26, RunID: 24, TestID: 1, execution_time: 1, execution_status: 1 },
    { ID: 27, RunID: 24, TestID: 2, execution_time: 2 },
    { ID: 28, RunID: 24, TestID: 1, execution_time: 3 },
    { ID: 29, RunID: 24, TestID: 3, execution_time: 4 },
  ]);
  // One step is here already, and the other is new for both tests.
  await lnt.insert('FieldChangeV2', [
    changeRow(5, 1, 3, 5, 6),
    changeRow(6, 1, 16, 2, 3),
    changeRow(7, 2, 16, 2, 4),
  ]);
  await lnt.insert(
    'RegressionIndicator',
    [4, 6, 7].map((FieldChangeID, i) => ({ ID: 4 + i, RegressionID: 1, FieldChangeID })),
  );
  await lnt.close();

  expect(await again()).toMatchObject({
    tests: [3, 3, 0],
    runs: [24, 24, 1],
    samples: [29, 28, 4],
    'field changes': [7, 7, 3],
    regressions: [4, 4, 0],
  });
  expect(await names('tests')).toEqual(['joined', 'parse']);
  const [run] = await runOf(24);
  expect((await suite.all(`/runs/${run.uuid}/samples`)).map(({ test, metrics }) => [test, metrics])).toEqual([
    ['joined', { execution_time: 1, execution_status: 1 }],
    ['joined', { execution_time: 2 }],
    ['joined', { execution_time: 3, execution_status: 1 }],
    ['parse', { execution_time: 4 }],
  ]);
  expect(await suite.all('/field-changes?status=all')).toHaveLength(4);
  expect(await indicators()).toEqual({ Parsing: 3, Sorting: 1, Merged: 0, Retitled: 1 });
  expect(await redirectOf(`/v4/${suite.name}/graph?plot.0=1.2.3`)).toContain('test_filter=joined');
});

test('a later import follows machines that were renamed or merged', async () => {
  const { lnt, suite, again, patch, names, runOf } = await imported('machines.db', (lnt) =>
    lnt.insert('Machine', [{ ID: 4, Name: 'idle', Parameters: '[]' }]),
  );
  for (const source of ['old bot/ppc', 'idle'])
    await answer(200, suite.call('POST', '/machines/x86/merge', { source }));
  await patch('/machines/x86', { name: 'zen' });
  // The bot has the new name too, and sends to both servers.
  const twin = await suite.submit({
    format_version: '2',
    machine: { name: 'zen' },
    run: { llvm_project_revision: 'trunk', start_time: timeOf(26) },
    tests: [{ name: 'parse', score: 3 }],
  });

  await lnt.run(`DELETE FROM "NT_Run" WHERE "ID" = 19; DELETE FROM "NT_Sample" WHERE "RunID" = 19`);
  await lnt.insert('Machine', [{ ID: 5, Name: 'zen', Parameters: '[]' }]);
  await lnt.insert('Run', [runRow(24, 1, 19), runRow(25, 4, 20), runRow(26, 5, 26)]);
  await lnt.insert('Sample', [{ ID: 26, RunID: 26, TestID: 2, score: 3 }]);
  await lnt.insert('FieldChangeV2', [{ ...changeRow(4, 1, 12, 1, 2), MachineID: 4 }]);
  await lnt.close();

  expect(await again()).toMatchObject({ machines: [5, 5, 1], runs: [25, 25, 2], 'field changes': [4, 4, 1] });
  expect(await names('machines')).toEqual(['x86-lnt2', 'zen']);
  expect(await suite.all('/runs?machine=zen')).toHaveLength(24);
  expect(await runOf(26)).toMatchObject([{ uuid: twin }]);
  expect(await suite.all('/trash')).toMatchObject([{ reason: 'replaced' }]);
  expect(await suite.all('/field-changes?status=all')).toHaveLength(3);
  expect(await redirectOf(`/v4/${suite.name}/machine/4`)).toContain('name=zen');
});
