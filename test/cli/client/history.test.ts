import { createHash } from 'node:crypto';
import { expect, test } from '@jest/globals';
import { answer, rest, shared } from '../../support/client.js';
import {
  makeSuite,
  makeToken,
  range,
  report,
  suiteNamed,
  type TestSuite,
  unique,
} from '../../support/suite.js';
import { expectOneLine } from '../support.js';
import { makeRepository } from './repositories.js';
import { fileOf, lntq } from './support.js';

const hashOf = (i: number) => createHash('sha1').update(String(i)).digest('hex');
const hourOf = (i: number) => Date.UTC(2025, 0, 1, i) + 123;

function entryOf(i: number, { id = hashOf(i), ran = i, value = 100, more = [] as object[] } = {}) {
  const author = { name: 'T t@example.com', email: 't@example.com' };
  const commit = { id, author, message: `Change ${i}\n\nWhy`, timestamp: new Date(hourOf(i)).toISOString() };
  const benches = [{ name: 'sort', value, unit: 'ns' }, ...more];
  return { commit, date: hourOf(ran), tool: 'customSmallerIsBetter', benches };
}

const dataOf = (entries: object) =>
  fileOf(`window.BENCHMARK_DATA = ${JSON.stringify({ repoUrl: 'https://github.com/o/r', entries })}`);

const submit = (suite: string, file: string, flags: string[] = [], env = {}) =>
  lntq(['submit', shared.url, file, '--suite', suite, ...flags], {
    env: { LNTQ_TOKEN: shared.adminToken, ...env },
  });

const sequenceOf = async (suite: Pick<TestSuite, 'all'>) =>
  (await suite.all('/orders')).map(({ fields }) => fields.commit ?? fields.rev);

test('lists become machines in one sequence, a trimmed file adds what is new, and git comes after', async () => {
  const suite = suiteNamed(unique('s'));
  // The slow machine alone has commit 1, which it ran last. The other ran commit 0 again.
  const slow = [entryOf(0), entryOf(1, { ran: 8 }), entryOf(2, { ran: 9 })];
  const fast = [entryOf(0), entryOf(2), entryOf(0, { ran: 3 })];
  expect((await submit(suite.name, dataOf({ fast, slow }), ['--create'])).stdout.match(/\n/g)).toHaveLength(
    6,
  );
  const again = await submit(suite.name, dataOf({ fast: [fast[2], entryOf(4)], slow: slow.slice(2) }));
  expect(again).toMatchObject({ status: 0, stderr: expect.stringContaining('1 new run of 3') });
  expect((await suite.get(`/orders/${hashOf(2)}`)).commit).toMatchObject({
    subject: 'Change 2',
    author: 'T',
    url: `https://github.com/o/r/commit/${hashOf(2)}`,
  });

  const repository = makeRepository();
  const head = repository.commit('Next');
  await submit(suite.name, fileOf('sort.exec 1'), [], repository.env);
  expect(await sequenceOf(suite)).toEqual([...[0, 1, 2, 4].map(hashOf), head]);
});

test("a history goes before a suite's later runs, by git's positions where there is a clone", async () => {
  const repository = makeRepository();
  const [a, b, c, d] = range(4).map((i) => repository.commit(`Change ${i}`));
  const suite = await makeSuite({ metrics: [{ name: 'execution_time' }] });
  const commit = { time: new Date(hourOf(9)).toISOString() };
  await suite.submit({ ...report(d, [], { run: { order_position: 4 } }), commit });
  await suite.submit({ ...report(hashOf(5), []), commit: { branch: 'topic' } });
  const entries = [
    entryOf(0),
    entryOf(1, { id: a }),
    entryOf(2),
    entryOf(4, { id: c }),
    entryOf(3, { id: b }),
    entryOf(5),
  ];
  const exit = await submit(suite.name, dataOf({ m: entries }), [], repository.env);
  expect(exit).toMatchObject({ status: 0, stderr: expect.stringContaining("on branch 'topic'") });
  expect(await sequenceOf(suite)).toEqual([hashOf(0), a, hashOf(2), b, c, d]);
});

test('a submit key has it examined, and --create later adds just what had to be skipped', async () => {
  const suite = await makeSuite({ metrics: [{ name: 'execution_time' }] });
  const more = [{ name: 'heap', value: 5, unit: 'frames' }];
  const file = dataOf({
    m: range(12).map((i) => entryOf(i, { value: i < 6 ? 100 : 200, more: i < 2 ? more : [] })),
  });
  const exit = await submit(suite.name, file, ['--machine=linux/x64'], {
    LNTQ_TOKEN: await makeToken('submit'),
  });
  expect(exit).toMatchObject({ status: 0, stderr: expect.stringMatching(/'frames'.*--create/) });
  await suite.examined();
  expect(await suite.all('/regressions')).toHaveLength(1);

  expect((await submit(suite.name, file, ['--machine=linux/x64', '--create'])).stderr).toContain(
    '2 new runs',
  );
  expect(await suite.all('/query?metric=execution_time')).toHaveLength(12);
  expect(await suite.all('/query?metric=frames')).toHaveLength(2);
});

test('a history with a fault stores and creates nothing, and a gate takes none', async () => {
  const name = unique('s');
  const file = dataOf({ m: [entryOf(0)], ' ': [entryOf(1)] });
  await expectOneLine(1, submit(name, file, ['--create']), 'machine');
  await answer(404, rest('GET', `/test-suites/${name}`));
  await expectOneLine(2, lntq(['check', shared.url, file]), 'lntq submit');
});
