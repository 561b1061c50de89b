import { createHash } from 'node:crypto';
import { constants, deflateSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import pg from 'pg';
import { graphql } from '../../generated/gql.js';
import { answer, http, query, refusal, rest } from '../../support/client.js';
import { sharedDatabase } from '../../support/database.js';
import { version1Profile } from '../../support/profiles.js';
import { makeSuite, range, report, type TestSuite, unique } from '../../support/suite.js';

const HOT = 'ns::f<a/b>(int%)';
const instructions = [
  { address: 16, counters: { cycles: 25 }, text: 'ldr x0, [x1]' },
  { address: '18446744071562067968', counters: { cycles: 75 }, text: 'ret' },
];

/** A profile that no other test has. */
function makeProfile(
  functions = [
    { name: 'profile', counters: { cycles: 10 }, instructions: [] },
    { name: HOT, counters: { cycles: 90 }, instructions },
  ],
) {
  const counters = { cycles: 1234, [unique('c')]: 1 };
  const file = version1Profile({ counters, disassemblyFormat: 'raw', functions });
  return { counters, file, profile: file.toString('base64') };
}

async function copiesOf(file: Buffer) {
  const postgres = await sharedDatabase();
  const client = new pg.Client(postgres.url);
  await client.connect();
  const digest = createHash('sha256').update(file).digest('hex');
  const { rowCount } = await client
    .query('SELECT FROM profile WHERE digest = $1', [digest])
    .finally(() => client.end());
  await postgres.stop();
  return rowCount;
}

test('REST serves totals, functions and instructions, for each of several profiles in a report', async () => {
  const [suite, { counters, profile }] = [await makeSuite(), makeProfile()];
  const other = makeProfile([
    { name: 'main', counters: { cycles: 100 }, instructions: instructions.slice(1) },
  ]);
  const tests = [
    { name: 'd/p', time: [1, 2], profile },
    { name: 'q', profile: other.profile },
    { name: 'plain' },
  ];
  const run = `/runs/${await suite.submit(report('1', tests))}`;
  const path = `${run}/tests/d/p/profile`;

  expect(await suite.get(path)).toEqual({ test: 'd/p', counters });
  expect((await suite.get(`${path}/functions`)).functions).toEqual([
    { name: HOT, counters: { cycles: 90 }, length: 2 },
    { name: 'profile', counters: { cycles: 10 }, length: 0 },
  ]);
  for (const name of [encodeURIComponent(HOT), encodeURI(HOT)]) {
    expect(await suite.get(`${path}/functions/${name}`)).toEqual({
      name: HOT,
      counters: { cycles: 90 },
      disassembly_format: 'raw',
      instructions,
    });
  }
  expect((await suite.get(`${path}/functions/profile`)).instructions).toEqual([]);
  expect((await suite.get(`${run}/tests/q/profile/functions/main`)).instructions).toEqual(
    instructions.slice(1),
  );

  await refusal(404, suite.call('GET', `${path}/functions/main`), 'main');
  for (const name of ['plain', 'zz'])
    await refusal(404, suite.call('GET', `${run}/tests/${name}/profile/functions`), name);
  const having = async (flag) =>
    (await suite.all(`${run}/samples?has_profile=${flag}`)).map((each) => [each.test, each.has_profile]);
  expect(await having(true)).toEqual([
    ['d/p', true],
    ['d/p', true],
    ['q', true],
  ]);
  expect(await having(false)).toEqual([['plain', false]]);
  expect((await suite.get(`${run}/report`)).tests.map((each) => each.profile)).toEqual([
    profile,
    undefined,
    other.profile,
  ]);
});

test('GraphQL pages through functions and instructions', async () => {
  const [suite, { counters, profile }] = [await makeSuite(), makeProfile()];
  const uuid = await suite.submit(report('1', [{ name: 'p', profile }, { name: 'plain' }]));
  const document = graphql(`
    query ReadProfile($suite: String!, $uuid: String!, $name: String!, $before: String) {
      suite(name: $suite) {
        run(uuid: $uuid) {
          none: profile(test: "plain") {
            counters
          }
          samples(hasProfile: true) {
            totalCount
            nodes {
              hasProfile
            }
          }
          profile(test: "p") {
            test {
              name
            }
            counters
            functions(first: 1) {
              totalCount
              nodes {
                name
                length
              }
            }
            function(name: $name) {
              instructions(last: 1, before: $before) {
                nodes {
                  address
                  counters
                  text
                }
                pageInfo {
                  startCursor
                  hasPreviousPage
                }
              }
            }
          }
        }
      }
    }
  `);
  const read = async (before?: string | null) =>
    (await query(document, { suite: suite.name, uuid, name: HOT, before })).suite!.run!;
  const run = await read();
  expect(run).toMatchObject({
    none: null,
    samples: { totalCount: 1, nodes: [{ hasProfile: true }] },
    profile: {
      test: { name: 'p' },
      counters,
      functions: { totalCount: 2, nodes: [{ name: HOT, length: 2 }] },
    },
  });
  const last = run.profile!.function!.instructions;
  expect(last).toMatchObject({ nodes: [instructions[1]], pageInfo: { hasPreviousPage: true } });
  expect((await read(last.pageInfo.startCursor)).profile!.function!.instructions).toMatchObject({
    nodes: [instructions[0]],
    pageInfo: { hasPreviousPage: false },
  });
});

async function emptyTrash(suite: TestSuite) {
  const runs = await suite.all('/trash');
  await Promise.all(runs.map(({ uuid }) => answer(204, suite.call('DELETE', `/trash/${uuid}`))));
}

test('a profile is stored once, and goes when its last run leaves the trash or its suite goes', async () => {
  const [suite, other, { file, profile }] = [await makeSuite(), await makeSuite(), makeProfile()];
  const tests = [{ name: 'p', profile }];
  const removals = [
    (uuid) => answer(204, suite.call('DELETE', `/runs/${uuid}`)),
    () => answer(204, suite.call('DELETE', '/machines/m1')),
    () => suite.submit(report('1'), '?on_existing_run=replace'),
  ];
  for (const remove of removals) {
    const uuid = await suite.submit(report('1', tests), '?on_existing_run=replace');
    await answer(204, other.call('DELETE', `/runs/${await other.submit(report('1', tests))}`));
    await remove(uuid);
    await emptyTrash(other);
    expect(await copiesOf(file)).toBe(1);
    await emptyTrash(suite);
    expect(await copiesOf(file)).toBe(0);
  }
  for (let i = 0; i < 2; i++) await suite.submit(report('1', tests), '?on_existing_run=replace');
  await answer(204, rest('DELETE', `/test-suites/${suite.name}?confirm=true`));
  expect(await copiesOf(file)).toBe(0);
});

test('runs that share a profile come and go at once without losing it or leaving it', async () => {
  const [suite, { file, profile }] = [await makeSuite(), makeProfile()];
  await Promise.all(
    range(4).map(async (i) => {
      for (const rev of range(4)) {
        const uuid = await suite.submit(report(rev, [{ name: 'p', profile }], { machine: `m${i}` }));
        expect((await suite.get(`/runs/${uuid}/tests/p/profile/functions`)).functions).toHaveLength(2);
        await answer(204, suite.call('DELETE', `/runs/${uuid}`));
        if (rev === 0) await answer(200, suite.call('POST', `/trash/${uuid}/restore`));
        if (rev === 0) await answer(204, suite.call('DELETE', `/runs/${uuid}`));
        await answer(204, suite.call('DELETE', `/trash/${uuid}`));
      }
    }),
  );
  expect(await copiesOf(file)).toBe(0);
});

test('a profile that is unreadable or unpacks past the limit is refused, while other requests are served', async () => {
  const suite = await makeSuite();
  const post = (file: Buffer) =>
    suite.call('POST', '/runs', report('1', [{ name: 'prog', profile: file.toString('base64') }]));
  await refusal(400, post(makeProfile().file.subarray(0, 40)), 'prog');

  const bomb = deflateSync(Buffer.alloc(257 * 2 ** 20), { strategy: constants.Z_RLE });
  let answered = false;
  const pending = post(bomb).finally(() => (answered = true));
  let servedMeanwhile = 0;
  while (!answered) {
    await answer(200, http('GET', '/healthz'));
    servedMeanwhile++;
  }
  await refusal(400, pending, 'prog', '256 MiB');
  expect(servedMeanwhile).toBeGreaterThan(10);
  expect(await suite.all('/runs')).toEqual([]);
});
