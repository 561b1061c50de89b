import { expect, test } from '@jest/globals';
import { answer, graphqlResult, http, rest } from '../../support/client.js';
import { failure } from '../../support/graphql.js';

const post = (body: unknown, headers = {}) => http('POST', '/graphql', { body, headers });
const get = (params: Record<string, string>) => http('GET', `/graphql?${new URLSearchParams(params)}`);

const NAMED = 'query ($name: String!) { suite(name: $name) { name } }';
const NTS = { data: { suite: { name: 'nts' } } };

test.each([
  ['', 'JSON'],
  ['{ suites }', 'JSON'],
  ['null', 'query'],
  ['5', 'query'],
  ['[]', 'batch'],
  ['[{"query": "{ __typename }"}]', 'batch'],
  ['{}', 'query'],
  ['{"query": null}', 'query'],
  ['{"query": {}}', 'query'],
  ['{"query": "{ __typename }", "variables": []}', 'variables'],
  ['{"query": "{ __typename }", "variables": "{}"}', 'variables'],
  ['{"query": "{ __typename }", "operationName": 5}', 'operation'],
  ['{"documentId": "abc"}', 'query'],
  ['{"query": "fragment F on Query { __typename }"}', 'operation'],
])('the body %s gets 400', async (body, word) => {
  await failure('VALIDATION_ERROR', answer(400, post(body)), word);
});

test.each<[string, object, string]>([
  ['{', {}, 'Syntax'],
  ['{ suits { totalCount } }', {}, 'suits'],
  ['{ suite { name } }', {}, 'name'],
  ['{ suites(first: "1") { totalCount } }', {}, 'Int'],
  ['{ suite(name: "nts") { runs(afterTime: 5) { totalCount } } }', {}, 'DateTime'],
  ['{ ...F } fragment F on Query { ...F }', {}, 'within itself'],
  ['{ suite(name: "a\\u0000") { name } }', {}, 'NUL'],
  ['{ suite(name: "\\ud800") { name } }', {}, 'Unicode'],
  ['subscription { runSubmitted(suite: "nts") @skip(if: true) { uuid } }', {}, 'subscription'],
  [NAMED, {}, '$name'],
  [NAMED, { name: null }, '$name'],
  [NAMED, { name: 5 }, '$name'],
  [NAMED, { name: 'a\0' }, 'NUL'],
  [NAMED, { name: '\ud800' }, 'surrogate'],
  ['query ($name: String = "nts") { suite(name: $name) { name } }', { name: null }, 'null'],
  ['query ($n: Int) { suites(first: $n) { totalCount } }', { n: 2 ** 31 }, '$n'],
  ['mutation ($i: DeleteRunInput!) { deleteRun(input: $i) { deletedId } }', { i: { suite: 'nts' } }, 'uuid'],
  [
    'mutation ($d: JSON!) { createSuite(input: { definition: $d }) { suite { name } } }',
    { d: { '\0': 1 } },
    'NUL',
  ],
])('%s with %j is a VALIDATION_ERROR', async (document, variables, word) => {
  await failure('VALIDATION_ERROR', graphqlResult(document, variables), word);
});

test("an error has REST's code and message, and says where it arose", async () => {
  const { error } = await answer(404, rest('GET', '/nts/tests?machine=nowhere'));
  const document = `{
  good: suite(name: "nts") { name }
  bad: suite(name: "nts") { tests(machine: "nowhere") { totalCount } }
}`;
  expect(await graphqlResult(document)).toEqual({
    data: { good: { name: 'nts' }, bad: null },
    errors: [
      {
        message: error.message,
        path: ['bad', 'tests'],
        locations: [{ line: 3, column: 29 }],
        extensions: { code: 'NOT_FOUND' },
      },
    ],
  });
  for (const bad of ['{ suits }', '{ ) }']) {
    expect((await graphqlResult(bad)).errors).toMatchObject([{ locations: [{ line: 1, column: 3 }] }]);
  }
});

test.each(['{', '{ suits }', '{ suites(first: 10001) { totalCount } }', NAMED])(
  'the refusal of %s is 400 only to a client that accepts application/graphql-response+json',
  async (query) => {
    await answer(200, post({ query }, { accept: 'application/json' }));
    await answer(400, post({ query }, { accept: 'application/graphql-response+json' }));
  },
);

test('operationName picks one of several operations, each time', async () => {
  const query = 'query A { suite(name: "nts") { name } } query B { __typename }';
  expect(await answer(200, post({ query, operationName: 'A' }))).toEqual(NTS);
  expect(await answer(200, post({ query, operationName: 'B' }))).toEqual({ data: { __typename: 'Query' } });
  for (const operationName of [undefined, 'C']) {
    await failure('VALIDATION_ERROR', answer(400, post({ query, operationName })), 'operation');
  }
});

test('unknown members are ignored, and an empty operationName is none', async () => {
  const params = { query: '{ suite(name: "nts") { name } }', operationName: '', id: 'Home' };
  for (const response of [post(params), get(params)]) expect(await answer(200, response)).toEqual(NTS);
});

test.each([
  ['*/*', 'application/json'],
  ['text/plain', 'application/json'],
  ['application/graphql-response+json, application/json', 'application/graphql-response+json'],
  ['application/graphql-response+json;q=0.5, Application/JSON', 'application/json'],
  ['multipart/mixed;deferSpec=20220824, application/json', 'application/json'],
  ['application/json;q=0, text/event-stream', 'text/event-stream'],
  ['multipart/mixed', 'multipart/mixed'],
])('a query that accepts %s is answered as %s', async (accept, type) => {
  const { headers, text } = await post({ query: NAMED, variables: { name: 'nts' } }, { accept });
  expect(headers.get('content-type')!.split(';')[0]).toBe(type);
  expect(text).toContain(JSON.stringify(NTS));
});

test.each([
  ['application/json', 200],
  ['text/event-stream', 200],
  ['multipart/mixed;subscriptionSpec=1.0', 200],
  ['application/graphql-response+json, text/event-stream', 404],
])('a refused subscription that accepts %s gets %s', async (accept, expected) => {
  const { status, text } = await post(
    { query: 'subscription { runSubmitted(suite: "none") { id } }' },
    { accept },
  );
  expect([status, text]).toEqual([expected, expect.stringContaining('NOT_FOUND')]);
});

test('GET runs a query, but no mutation', async () => {
  expect(await answer(200, get({ query: NAMED, variables: '{"name": "nts"}' }))).toEqual(NTS);
  await failure('VALIDATION_ERROR', answer(400, get({})), 'query');
  await failure('VALIDATION_ERROR', answer(400, get({ query: NAMED, variables: '{' })), 'JSON');

  const refused = await get({ query: 'mutation { revokeApiKey(input: { prefix: "x" }) { __typename } }' });
  await failure('METHOD_NOT_ALLOWED', answer(405, refused), 'POST');
  expect(refused.headers.get('allow')).toBe('POST');
});

test('other methods get 405', async () => {
  const refused = await http('PUT', '/graphql', { body: { query: '{ __typename }' } });
  await failure('METHOD_NOT_ALLOWED', answer(405, refused), 'PUT');
  expect(refused.headers.get('allow')).toBe('GET, POST');
});
