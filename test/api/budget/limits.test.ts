import { beforeAll, describe, expect, test } from '@jest/globals';
import { runsOf, subscribe } from '../../modules/events/support.js';
import { answer, graphqlResult, query, refusal } from '../../support/client.js';
import { failure } from '../../support/graphql.js';
import { version1Profile } from '../../support/profiles.js';
import { makeSuite, range, report, type TestSuite } from '../../support/suite.js';

const aliases = (count: number, field: string) =>
  range(count)
    .map((i) => `a${i}: ${field}`)
    .join(' ');

const LOG = 'x'.repeat(100_000);
const SIZE_LIMIT = 'size limit of 64 MiB';
const COST_LIMIT = 'limit of 1000000 values';

let suite: TestSuite;

beforeAll(async () => {
  suite = await makeSuite();
  const large = { info: { log: LOG }, run: { log: LOG } };
  await suite.submit(report('1', [{ name: 't', time: range(6000) }], large), '?detect=false');
  for (const machine of range(40)) {
    await suite.submit(
      report('2', [{ name: 't', size: 1 }], { machine: `other${machine}` }),
      '?detect=false',
    );
  }
});

// A directive keeps a query from being compiled.
describe.each([
  ['compiled', ''],
  ['interpreted', '@include(if: true)'],
])('in a query that is %s', (_, directive) => {
  const inSuite = (fields: string) => `{ suite(name: "${suite.name}") ${directive} { ${fields} } }`;
  const points = (first: number, fields: string) =>
    inSuite(`points(metric: "time", first: ${first}) { nodes { ${fields} } }`);

  test.each([
    ['run parameters', 'run { parameters }'],
    ['machine info', 'machine { ... on Machine { info } }'],
    ['a long alias', `${'a'.repeat(100_000)}: value`],
  ])('%s cannot be repeated past the size limit', async (_, fields) => {
    const { suite: few }: any = await query(points(10, fields));
    expect(JSON.stringify(few.points.nodes[9]).length).toBeGreaterThan(100_000);
    const result = await graphqlResult(points(1000, fields));
    await failure('VALIDATION_ERROR', result, SIZE_LIMIT);
    expect(result.data).toBeNull();
  });

  test('a list that has no pages costs its real length', async () => {
    const trends = (fields: string) => `trends(metric: "size") { ${fields} }`;
    const nested = (uses: number) =>
      inSuite(trends(`machine { suite { ${aliases(uses, trends('value'))} } }`));
    const { suite: found }: any = await query(nested(1));
    expect(found.trends[39].machine.suite.a0).toHaveLength(40);
    await failure('VALIDATION_ERROR', graphqlResult(nested(3)), COST_LIMIT);
  });

  test('a page costs its items even if none is asked for', async () => {
    const pages = 'test { suite { points(metric: "time", first: 6000) { pageInfo { hasNextPage } } } }';
    await failure('VALIDATION_ERROR', graphqlResult(points(1000, pages)), COST_LIMIT);
  });

  test('a list that is resolved in slices keeps its items in sequence', async () => {
    const { suite: found }: any = await query(points(6000, 'value order { ordinal } run { suite { name } }'));
    expect(found.points.nodes).toEqual(
      range(6000).map((value) => ({ value, order: { ordinal: 0 }, run: { suite: { name: suite.name } } })),
    );
  });

  test('errors are limited, and the refusal shows one', async () => {
    const samples = (first: number) =>
      inSuite(`runs(first: 1) { nodes { samples(first: ${first}) { nodes { value(metric: "typo") } } } }`);
    expect((await graphqlResult(samples(10))).errors).toHaveLength(10);
    await failure('VALIDATION_ERROR', graphqlResult(samples(2000)), 'limit of 1000 errors', "'typo'");
  });
});

test('a long argument costs at each use', async () => {
  const field = 'points(metric: "time", tests: $tests, first: 1) { nodes { value } }';
  const document = (uses: number) =>
    `query ($tests: [String!]) { suite(name: "${suite.name}") { ${aliases(uses, field)} } }`;
  const variables = { tests: range(10_000).map(String) };
  expect(await query(document(1), variables)).toEqual({ suite: { a0: { nodes: [] } } });
  await failure('VALIDATION_ERROR', graphqlResult(document(20), variables), COST_LIMIT);
});

test('lists that are too long are refused before their items are looked at', async () => {
  const limit = 'limit of 100000 items';
  const names = (count: number) => range(count).map(() => 't');
  const post = (test: unknown[]) => suite.call('POST', '/query', { metric: 'size', limit: 1, test });
  expect((await answer(200, post(names(100_000)))).items).toHaveLength(1);
  await refusal(400, post([0, ...names(100_000)]), limit);
  // This would be refused as bad JSON if it were parsed.
  await refusal(400, suite.call('POST', '/query', `{"test": [${'"t",'.repeat(200_000)}`), limit);
  expect((await answer(200, post([','.repeat(200_000)]))).items).toEqual([]);
  const document = `query ($a: [String!], $b: [String!]) { suite(name: "${suite.name}") {
    points(metric: "size", tests: $a) { totalCount } trends(metric: "size", machines: $b) { value } } }`;
  await failure(
    'VALIDATION_ERROR',
    graphqlResult(document, { a: names(50_000), b: [0, ...names(50_000)] }),
    limit,
  );
});

test('parameters, info and metadata with many keys go into answers as PostgreSQL wrote them', async () => {
  const own = await makeSuite();
  const wide = Object.fromEntries(range(12_000).map((i) => [`k${i}`, '"é\n']));
  const uuid = await own.submit(report('1', undefined, { info: wide, run: wide }), '?detect=false');
  await answer(200, own.call('PATCH', '/orders/1', wide));
  const document = `{ suite(name: "${own.name}") {
    run(uuid: "${uuid}") { parameters machine { info } order { metadata } report } } }`;
  const { run }: any = ((await query(document)) as any).suite;
  expect([run.parameters, run.machine.info, run.order.metadata]).toEqual([wide, wide, wide]);
  expect(run.report.machine).toEqual({ ...wide, name: expect.any(String) });
  expect(run.report.run).toEqual({ ...run.report.run, ...wide, start_time: expect.any(String) });

  // Only PostgreSQL puts a space after a colon, so these were never parsed.
  for (const path of ['/runs', `/runs/${uuid}`, `/runs/${uuid}/report`, '/machines', '/orders/1']) {
    expect((await own.call('GET', path)).text).toContain('"k0": "');
  }
});

test('introspection is within the limits too', async () => {
  const document = `{ __schema { types { fields { type { ofType { fields { ${'a'.repeat(150_000)}: name } } } } } } }`;
  await failure('VALIDATION_ERROR', graphqlResult(document), SIZE_LIMIT);
});

test('a mutation whose answer is refused stays done, and those after it do not run', async () => {
  const create = (name: string, fields: string) =>
    `${name}: createMachine(input: { suite: "${suite.name}", name: "${name}" }) { machine { ${fields} } }`;
  const heavy = 'suite { points(metric: "time", first: 1000) { nodes { run { parameters } } } }';
  const result = graphqlResult(`mutation { ${create('made1', heavy)} ${create('made2', 'id')} }`);
  await failure('VALIDATION_ERROR', result, SIZE_LIMIT, 'stay done');
  expect((await suite.get('/machines?name_prefix=made')).items).toMatchObject([{ name: 'made1' }]);
});

test('each event of a subscription has limits of its own', async () => {
  const own = await makeSuite();
  const stream = await subscribe(runsOf(own, 'samples(first: 1000) { nodes { run { parameters } } }'));
  try {
    await own.submit(report('1', [{ name: 't', time: range(1000) }], { run: { log: LOG } }));
    await failure('VALIDATION_ERROR', stream.next(), SIZE_LIMIT);
    await own.submit(report('2'));
    expect((await stream.next()).data.runSubmitted.samples.nodes).toHaveLength(1);
  } finally {
    stream.hangUp();
  }
});

test('thousands of ids are found in the sequence given', async () => {
  const { suite: found }: any = await query(
    `{ suite(name: "${suite.name}") { runs(first: 1) { nodes { id samples(first: 5000) { nodes { id } } } } } }`,
  );
  const [run] = found.runs.nodes;
  const nodes = run.samples.nodes.flatMap((sample: unknown) => [sample, { id: run.id }]);
  const ids = nodes.map(({ id }: any) => id);
  expect(await query('query ($ids: [ID!]!) { nodes(ids: $ids) { id } }', { ids })).toEqual({ nodes });
});

test('stored data counts as it is read, and large parameters are read only when asked for', async () => {
  const own = await makeSuite();
  const large = { log: 'x'.repeat(2 ** 20) };
  await own.submit(report('1', undefined, { run: large }), '?detect=false');
  await answer(201, own.call('POST', '/machines', { name: 'large', info: large }));
  // Each page is a statement of its own. A mutation has no time limit, which might otherwise come first.
  const pages = (list: string, fields: string) =>
    `mutation { updateMachine(input: { suite: "${own.name}", name: "large" }) { machine { suite { ${range(130)
      .map((i) => `a${i}: ${list}(first: ${i + 1}) { nodes { ${fields} } }`)
      .join(' ')} } } } }`;
  expect(await query(pages('runs', 'uuid'))).toHaveProperty('updateMachine.machine.suite.a129.nodes.0.uuid');
  await failure('VALIDATION_ERROR', graphqlResult(pages('machines', 'name')), 'limit of 128 MiB');
  const [{ uuid, parameters }] = (await own.get('/runs')).items;
  const { run } = await own.get(`/runs/${uuid}/report`);
  expect([parameters.log.length, run.log.length]).toEqual([2 ** 20, 2 ** 20]);
});

test("REST refuses a test's samples that would pass the size limit", async () => {
  const [own, name] = [await makeSuite(), 'n'.repeat(2000)];
  const uuid = await own.submit(report('1', [{ name, time: range(35_000) }]), '?detect=false');
  await refusal(400, own.call('GET', `/runs/${uuid}/tests/${name}/samples`), SIZE_LIMIT);
  expect((await own.get(`/runs/${uuid}/samples`)).items).toHaveLength(25);
});

test('instructions count as they are unpacked', async () => {
  const instructions = [{ address: 0, counters: {}, text: 'x'.repeat(2 ** 20) }];
  const functions = [{ name: 'f', counters: {}, instructions }];
  const profile = version1Profile({ counters: {}, disassemblyFormat: 'raw', functions }).toString('base64');
  const own = await makeSuite();
  const uuid = await own.submit(report('1', [{ name: 't', profile }]));
  const document = (
    uses: number,
  ) => `{ suite(name: "${own.name}") { run(uuid: "${uuid}") { profile(test: "t") {
    function(name: "f") { ${aliases(uses, 'instructions { totalCount }')} } } } } }`;
  expect(await query(document(1))).toHaveProperty('suite.run.profile.function.a0.totalCount', 1);
  await failure('VALIDATION_ERROR', graphqlResult(document(40)), 'limit of 128 MiB');
});
