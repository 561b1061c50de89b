import { beforeAll, expect, test } from '@jest/globals';
import { graphql } from '../../generated/gql.js';
import { answer, query, rest } from '../../support/client.js';
import { commitReport, hashOf, lineTo } from '../../support/commits.js';
import { openRegression } from '../../support/regression.js';
import { makeSuite, unique } from '../../support/suite.js';

let suite: Awaited<ReturnType<typeof makeSuite>>;
let other: typeof suite;

const ask = (q: string, more = '') => suite.call('GET', `/search?q=${encodeURIComponent(q)}${more}`);

async function namesOf(q: string, more = '') {
  const { tests, machines, orders, regressions } = await answer(200, ask(q, more));
  return [
    ...[...tests, ...machines].map(({ name }) => name),
    ...orders.map(({ commit }) => commit.subject),
    ...regressions.map(({ title }) => title),
  ];
}

beforeAll(async () => {
  [suite, other] = [await makeSuite(), await makeSuite()];
  const tests = ['json/parse/large', 'JSON/parse', 'Ärger (50%)', 'old', 'retired'].map((name) => ({
    name,
    size: 1,
  }));
  await suite.submit(commitReport(0, 0, { subject: 'Parse JSON lazily' }, tests, 'json-box'));
  await suite.submit(
    commitReport(1, 1, { subject: `Revert ${hashOf(0)}` }, [{ name: 'JSON/parse', time: 1 }]),
  );
  await suite.submit(commitReport('a', 2, { subject: 'Print json', branch: 'b', ancestors: lineTo(1) }));
  await openRegression(suite, 'Slow JSON', 'JSON/parse', [0, 1].map(hashOf));
  await answer(200, suite.call('PATCH', '/tests/old', { name: 'new' }));
  await answer(200, suite.call('PATCH', '/tests/retired', { archived: true }));
  await other.submit(commitReport(9, 9, { subject: 'json' }, [{ name: 'json', size: 1 }], 'json'));
});

test('a search finds each kind in its own suite, in either case, best first', async () => {
  expect(await namesOf('json')).toEqual([
    'JSON/parse',
    'json/parse/large',
    'json-box',
    'Print json',
    'Parse JSON lazily',
    'Slow JSON',
  ]);
  expect(await namesOf(' parse  Json ')).toEqual(['JSON/parse', 'json/parse/large', 'Parse JSON lazily']);
  expect(await namesOf(hashOf(0).slice(0, 6).toUpperCase())).toEqual([
    'Parse JSON lazily',
    `Revert ${hashOf(0)}`,
  ]);
  expect(await namesOf(hashOf('a').slice(3, 12))).toEqual([]);
  expect(await namesOf('old')).toEqual(['new']);
  expect(await namesOf('retired')).toEqual([]);
});

test('punctuation is only text', async () => {
  expect(await namesOf('äRGER (50%')).toEqual(['Ärger (50%)']);
  for (const q of ['.*', '_', '\\', "'", '[']) expect(await namesOf(q)).toEqual([]);
});

test('a limit says what it left out, and bad input is refused', async () => {
  expect(await namesOf('json', '&limit=1')).toEqual(['JSON/parse', 'json-box', 'Print json', 'Slow JSON']);
  expect((await answer(200, ask('json', '&limit=1'))).has_more).toBe(true);
  expect((await answer(200, ask('json', '&limit=2'))).has_more).toBe(false);
  for (const call of [ask(' '), ask('a'.repeat(201)), ask('a', '&limit=0'), ask('a', '&limit=51'), ask('\0')])
    expect([400, 422]).toContain((await call).status);
});

test('GraphQL searches the suites that a key sees, and says what the key is', async () => {
  const name = unique('key');
  const { key } = await answer(
    201,
    rest('POST', '/admin/api-keys', { name, scope: 'read', suites: [suite.name] }),
  );
  const { caller, suites } = await query(
    graphql(`
      query SearchEverySuite {
        caller {
          keyName
          scope
          suites
        }
        suites {
          nodes {
            search(q: "json", limit: 1) {
              tests {
                name
                machines
                metrics
              }
              orders {
                value
              }
              hasMore
            }
          }
        }
      }
    `),
    {},
    { token: key },
  );
  expect(caller).toEqual({ keyName: name, scope: 'READ', suites: [suite.name] });
  expect(suites.nodes.map(({ search }) => search)).toEqual([
    {
      tests: [{ name: 'JSON/parse', machines: ['json-box', 'm1'], metrics: ['time', 'size'] }],
      orders: [{ value: hashOf('a') }],
      hasMore: true,
    },
  ]);
});
