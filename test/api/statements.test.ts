import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { graphql } from '../generated/gql.js';
import { answer, type Client } from '../support/client.js';
import { makeDatabase, serveOn, type TestDatabase } from '../support/database.js';
import { makeSuite, makeToken, range, report, type TestSuite } from '../support/suite.js';
import { IDS, QUERIES } from './nested-queries.js';

let database: TestDatabase;
let server: Awaited<ReturnType<typeof serveOn>>;
let client: Client;

const countOf = async (work: () => Promise<unknown>) => (await database.statementsOf(work)).length;

const results = (count: number) => range(count).map((i) => ({ name: `t${i}`, time: [1, 2] }));

/** Has `size` machines, orders and tests, and a run for each machine and order. */
async function makeHistory(size: number) {
  const suite = await makeSuite({}, client);
  for (const i of range(size)) {
    for (const rev of range(size)) await suite.submit(report(rev, results(size), { machine: `m${i}` }));
  }
  return suite;
}

const REST_LISTS = [
  '/machines',
  '/orders',
  '/runs',
  '/machines/m0/runs',
  '/tests',
  '/query?metric=time&limit=1000',
];

async function countAll(suite: TestSuite) {
  const found = JSON.stringify(await client.query(IDS));
  const ids = [...new Set(found.match(/(?<="id":")[^"]+/g))];
  const [{ uuid }] = (await suite.get('/runs')).items;

  const counts: Record<string, number> = {};
  for (const [name, document] of Object.entries(QUERIES)) {
    counts[name] = await countOf(() => client.query(String(document), { ids, uuid, name: suite.name }));
  }
  for (const path of REST_LISTS) counts[path] = await countOf(() => suite.get(path));
  counts.samples = await countOf(() => suite.get(`/runs/${uuid}/samples`));
  return counts;
}

beforeAll(async () => {
  database = await makeDatabase();
  // Background jobs would add statements of their own.
  server = await serveOn(database, ['--role', 'api']);
  client = server.client;
});

afterAll(async () => {
  await server.stop();
  await database.close();
});

test('the number of statements does not grow with the rows', async () => {
  const few = await countAll(await makeHistory(2));
  const many = await countAll(await makeHistory(4));
  expect(many).toEqual(few);
  for (const count of Object.values(many)) expect(count).toBeGreaterThan(0);
});

test('totalCount costs nothing unless it is asked for', async () => {
  const document = graphql(`
    query CountOnDemand($counted: Boolean!) {
      suite(name: "nts") {
        runs {
          totalCount @include(if: $counted)
          pageInfo {
            hasNextPage
          }
          nodes {
            uuid
          }
        }
      }
    }
  `);
  const plain = await database.statementsOf(() => client.query(document, { counted: false }));
  const counted = await database.statementsOf(() => client.query(document, { counted: true }));
  expect(plain.join()).not.toContain('count(');
  expect(counted).toEqual([...plain, expect.stringContaining('count(')]);
});

test('a submission takes as many statements for 2,000 tests as for 5', async () => {
  async function countsFor(tests: number) {
    const { submit } = await makeSuite({}, client);
    return {
      first: await countOf(() => submit(report('1', results(tests)))),
      next: await countOf(() => submit(report('2', results(tests)))),
      replacing: await countOf(() => submit(report('2', results(tests)), '?on_existing_run=replace')),
      updating: await countOf(() => submit(report('2', results(tests - 1)), '?on_existing_run=update')),
    };
  }
  expect(await countsFor(2000)).toEqual(await countsFor(5));
});

test("one run's REST detail takes 3 statements, with the check of a stored key", async () => {
  const { call, submit } = await makeSuite({}, client);
  const [uuid, token] = [await submit(report('1')), await makeToken('read', client)];
  const read = () => answer(200, call('GET', `/runs/${uuid}`, undefined, { token }));
  // A key's use is noted once a minute, which takes one more.
  await read();
  const statements = await database.statementsOf(read);
  expect(statements).toHaveLength(3);
});
