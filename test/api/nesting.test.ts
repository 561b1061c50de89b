import { beforeAll, expect, test } from '@jest/globals';
import { graphqlResult, http } from '../support/client.js';
import { failure } from '../support/graphql.js';
import { makeSuite, report, type TestSuite, unique } from '../support/suite.js';

let suite: TestSuite;

beforeAll(async () => {
  suite = await makeSuite();
  await suite.submit(report('0'));
});

const nested = (levels: number): unknown => (levels === 0 ? 1 : { a: nested(levels - 1) });
const reportOf = (levels: number) => report(unique('r'), undefined, { run: { deep: nested(levels - 2) } });
const literal = (value: unknown) => JSON.stringify(value).replace(/"(\w+)":/g, '$1:');

const post = (query: string, variables?: object) => http('POST', '/graphql', { body: { query, variables } });
const get = (query: string, variables: object) =>
  http('GET', `/graphql?${new URLSearchParams({ query, variables: JSON.stringify(variables) })}`);

const submit = (report: string) =>
  `{ submitRun(input: { suite: "${suite.name}", report: ${report} }) { warnings } }`;
const compare = (candidate: string) => `{ suite(name: "${suite.name}") {
  comparison(metric: "time", baseline: { machine: "m1" }, candidate: ${candidate}) { geomeanRatio } } }`;

const ROUTES = {
  'a report to /runs': (levels: number) => suite.call('POST', '/runs', reportOf(levels)),
  'a report to /compare': (levels: number) =>
    suite.call('POST', '/compare', {
      metric: 'time',
      baseline: { machine: 'm1' },
      candidate: { report: reportOf(levels) },
    }),
  'a report in the older form': (levels: number) =>
    http('POST', `/v4/${suite.name}/submitRun`, {
      body: String(new URLSearchParams({ input_data: JSON.stringify(reportOf(levels)) })),
    }),
  'a report as a variable': (levels: number) =>
    post(`mutation ($r: JSON!) ${submit('$r')}`, { r: reportOf(levels) }),
  'a report inside a variable': (levels: number) =>
    post('mutation ($i: SubmitRunInput!) { submitRun(input: $i) { warnings } }', {
      i: { suite: suite.name, report: reportOf(levels) },
    }),
  'a report as a literal': (levels: number) => post(`mutation ${submit(literal(reportOf(levels)))}`),
  "a report as a variable's default": (levels: number) =>
    post(`mutation ($r: JSON! = ${literal(reportOf(levels))}) ${submit('$r')}`),
  'a report as a literal with a variable in it': (levels: number) =>
    post(`mutation ($d: JSON) ${submit(literal(reportOf(2)).replace('deep:1', 'deep:$d'))}`, {
      d: nested(levels - 2),
    }),
  'a report by GET': (levels: number) =>
    get(`query ($r: JSON!) ${compare('{ report: $r }')}`, { r: reportOf(levels) }),
  "an order's metadata by REST": (levels: number) => suite.call('PATCH', '/orders/0', nested(levels)),
  "an order's metadata by GraphQL": (levels: number) =>
    post('mutation ($i: CreateOrderInput!) { createOrder(input: $i) { __typename } }', {
      i: { suite: suite.name, fields: { rev: unique('r') }, metadata: nested(levels) },
    }),
};

test.each(Object.entries(ROUTES))('%s may nest 32 levels and no more', async (_, send) => {
  expect((await send(32)).text).not.toMatch(/"errors?":[^n]/);
  for (const levels of [33, 60]) {
    const { status, text } = await send(levels);
    expect(text).toContain('limit of 32 levels');
    expect(status).toBeLessThanOrEqual(400);
  }
});

test('a suite definition is refused for its depth at 33 levels, by either API', async () => {
  for (const levels of [32, 33]) {
    const definition = { ...suite.definition, name: unique('s'), extra: nested(levels - 1) };
    const answers = [
      await http('POST', '/api/v5/test-suites', { body: definition }),
      await post('mutation ($i: CreateSuiteInput!) { createSuite(input: $i) { __typename } }', {
        i: { definition },
      }),
    ];
    for (const { text } of answers) expect(text.includes('32 levels')).toBe(levels === 33);
  }
});

test('a literal cannot multiply a large variable', async () => {
  const document = `query ($s: JSON) ${compare(`{ report: [${'$s '.repeat(20)}] }`)}`;
  await failure('VALIDATION_ERROR', graphqlResult(document, { s: 'x'.repeat(100_000) }), 'repeat', 'limit');
});
