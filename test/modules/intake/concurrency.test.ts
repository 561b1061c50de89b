import { expect, test } from '@jest/globals';
import { answer, type Response, rest } from '../../support/client.js';
import { namesOf } from '../../support/rest-pages.js';
import { makeSuite, range, report, type TestSuite } from '../../support/suite.js';

const statusesOf = async (pending: Promise<Response>[]) =>
  (await Promise.all(pending)).map(({ status }) => status).sort();

async function expectOnly(allowed: number[], pending: Promise<Response>[]) {
  const others = (await Promise.all(pending)).filter(({ status }) => !allowed.includes(status));
  expect(others.map(({ status, text }) => `${status} ${text}`)).toEqual([]);
}

/** Test discovery is kept apart from the samples, so a race could leave the two at odds. */
async function expectDiscoveryToMatchSamples(suite: TestSuite) {
  for (const machine of namesOf((await suite.get('/machines')).items)) {
    for (const metric of ['time', 'size']) {
      const filter = `machine=${machine}&metric=${metric}&limit=1000`;
      const measured = new Set((await suite.all(`/query?${filter}`)).map(({ test }) => test));
      expect(namesOf(await suite.all(`/tests?${filter}`))).toEqual([...measured].sort());
    }
  }
}

const testsOf = (i: number) => [
  { name: 'shared', [i % 2 ? 'time' : 'size']: i },
  { name: `own${i}`, time: i },
];

test('submissions that bring the same machines, orders and tests all succeed', async () => {
  const suite = await makeSuite();
  const tests = range(40).map((i) => ({ name: `t${i}`, time: i }));
  await Promise.all(
    range(16).map((i) =>
      suite.submit(report(i >> 2, i % 2 ? tests : tests.toReversed(), { machine: `m${i % 4}` })),
    ),
  );
  expect((await suite.get('/machines')).total).toBe(4);
  expect((await suite.all('/orders')).map(({ fields }) => fields.rev)).toEqual(['0', '1', '2', '3']);
  expect(await suite.all('/tests')).toHaveLength(40);
  expect(await suite.all('/query?metric=time&limit=1000')).toHaveLength(16 * 40);
});

test.each([
  ['reject', [201, 409, 409, 409, 409, 409], 1],
  ['replace', [201, 201, 201, 201, 201, 201], 1],
  ['create', [201, 201, 201, 201, 201, 201], 6],
])('rivals for one machine and order, with %s', async (choice, statuses, runCount) => {
  const suite = await makeSuite();
  const post = (i: number) => suite.call('POST', `/runs?on_existing_run=${choice}`, report(1, testsOf(i)));
  expect(await statusesOf(range(6).map(post))).toEqual(statuses);
  expect(await suite.all('/runs')).toHaveLength(runCount);
  await expectDiscoveryToMatchSamples(suite);
});

test('retries with one idempotency key store one run', async () => {
  const suite = await makeSuite();
  const options = { headers: { 'idempotency-key': 'once' } };
  const post = () => answer(201, suite.call('POST', '/runs?on_existing_run=create', report(1), options));
  const uuids = (await Promise.all(range(12).map(post))).map(({ run_uuid }) => run_uuid);
  expect((await suite.all('/runs')).map(({ uuid }) => uuid)).toEqual([...new Set(uuids)]);
});

test('of rivals to make or delete one thing, one wins', async () => {
  const suite = await makeSuite();
  const uuid = await suite.submit(report(1));
  const race = (send: () => Promise<Response>) => statusesOf(range(3).map(send));
  expect(await race(() => suite.call('POST', '/machines', { name: 'm2' }))).toEqual([201, 409, 409]);
  expect(await race(() => suite.call('POST', '/orders', { rev: '2' }))).toEqual([201, 409, 409]);
  expect(await race(() => suite.call('DELETE', `/runs/${uuid}`))).toEqual([204, 404, 404]);
  expect(await race(() => rest('DELETE', `/test-suites/${suite.name}?confirm=true`))).toEqual([
    204, 404, 404,
  ]);
  expect(await race(() => rest('POST', '/test-suites', suite.definition))).toEqual([201, 409, 409]);
});

test('runs and machines are deleted during submissions and reads', async () => {
  const suite = await makeSuite();
  const reportOf = (i: number) => report(i, testsOf(i), { machine: `m${i % 2}` });
  const uuids = await Promise.all(range(10).map((i) => suite.submit(reportOf(i))));
  await Promise.all(
    uuids.flatMap((uuid, i) => [
      suite.submit(reportOf(10 + i)),
      expectOnly([204, 404], [suite.call('DELETE', `/runs/${uuid}`)]),
      i % 3 === 0 && expectOnly([204, 404], [suite.call('DELETE', '/machines/m1')]),
      // A list must not fail because one of its items has just gone.
      suite.get('/runs'),
      suite.get('/query?metric=time'),
    ]),
  );
  const revs = (await suite.all('/runs?machine=m0&sort=order')).map(({ order }) => order.rev);
  expect(revs).toEqual(['10', '12', '14', '16', '18']);
  await expectDiscoveryToMatchSamples(suite);
});

test('a run that is deleted while it is exported comes whole or not at all', async () => {
  const suite = await makeSuite();
  for (const rev of range(5)) {
    const path = `/runs/${await suite.submit(report(rev))}`;
    const deleted = answer(204, suite.call('DELETE', path));
    const exports = await Promise.all(range(6).map(() => suite.call('GET', `${path}/report`)));
    for (const { status, json } of exports) {
      if (status !== 404) expect(json.tests).toEqual([{ name: 't', time: 1 }]);
    }
    await deleted;
  }
});

test('orders move during submissions to them', async () => {
  const suite = await makeSuite();
  for (const rev of range(3)) await suite.submit(report(rev));
  await Promise.all(
    range(12).flatMap((i) => [
      suite.submit(report(i % 3, testsOf(i), { machine: `m${i % 4}` }), '?on_existing_run=replace'),
      answer(200, suite.call('PATCH', `/orders/${i % 3}`, { order_position: i % 5 ? 100 - i : null })),
    ]),
  );
  const revs = (await suite.all('/orders')).map(({ fields }) => fields.rev);
  const runs = await suite.all('/runs?sort=order');
  expect(runs.map(({ order }) => order.rev)).toEqual(revs.flatMap((rev) => [rev, rev, rev, rev]));
  await expectDiscoveryToMatchSamples(suite);
});

test('a metric is either dropped or submitted, never both', async () => {
  const suite = await makeSuite();
  const metrics = suite.definition.metrics.filter(({ name }) => name !== 'size');
  const drop = rest('PUT', `/test-suites/${suite.name}`, { ...suite.definition, metrics });
  const posts = range(6).map((i) => suite.call('POST', '/runs', report(i, [{ name: 't', size: i }])));
  const outcome = [(await drop).status, ...new Set(await statusesOf(posts))];
  expect([
    [200, 400],
    [409, 201],
  ]).toContainEqual(outcome);
});

test('a suite is deleted during submissions and reads', async () => {
  const suite = await makeSuite();
  await suite.submit(report('first'));
  const traffic = (from: number) =>
    range(4).flatMap((i) => [
      suite.call('POST', '/runs', report(from + i, testsOf(i), { machine: `m${i}` })),
      suite.call('GET', ['/runs', '/orders/first', '/tests', '/query?metric=time'][i]),
    ]);
  await Promise.all([
    expectOnly([200, 201, 404], traffic(0)),
    answer(204, rest('DELETE', `/test-suites/${suite.name}?confirm=true`)),
    expectOnly([200, 201, 404], traffic(10)),
  ]);
  await answer(404, rest('GET', `/test-suites/${suite.name}`));
});
