import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { scratchFolder } from '../../cli/support.js';
import { describeInBrowser } from '../../support/browser.js';
import { answer, http, query, refusal, rest, shared } from '../../support/client.js';
import { unique } from '../../support/suite.js';
import { becomes, paramsOf, visit } from '../../web/support.js';
import { makeInstallation } from './support.js';

const folder = scratchFolder();
const { lnt, suite, bring } = await makeInstallation(join(folder, 'lnt.db'));
await lnt.close();
// The file has the metrics in another sequence than the table, and a key that lntq's own files may not have.
mkdirSync(join(folder, 'schemas'));
writeFileSync(
  join(folder, 'schemas/suite.yaml'),
  `name: ${suite.name}\nowner: us\nmetrics:\n- name: score\n- {name: execution_time, unit: seconds}\n`,
);
await bring('--schemas', join(folder, 'schemas'), '--ignore-regressions');

const runs = await suite.all('/runs');
const run = (id: number) => runs.find(({ start_time }) => new Date(start_time).getUTCMinutes() === id).uuid;
const sorting = (await suite.all('/regressions')).find(({ title }) => title === 'Sorting').uuid;
const base = `/db_default/v4/${suite.name}`;
const PPC = 'old bot/ppc';
const line = {
  machine: [PPC],
  metric: ['execution_time'],
  test_filter: ['sort/größe'],
  shown: [`sort/größe::${PPC}`],
};

async function targetOf(address: string, options = {}) {
  const { status, headers } = await http('GET', address, options);
  expect(status).toBe(302);
  const { pathname, searchParams } = new URL(headers.get('location')!, shared.url);
  return [
    pathname,
    Object.fromEntries([...searchParams.keys()].map((key) => [key, searchParams.getAll(key)])),
  ];
}

test.each<[string, string, object]>([
  ['11', '/run', { uuid: [run(11)] }],
  ['11/text_report', '/run', { uuid: [run(11)] }],
  ['11?compare_to=7&baseline=1', '/compare', { baseline_run: [run(7)], candidate_run: [run(11)] }],
  ['graph?plot.0=1.1.1&plot.5=1.2.0', '/graph', line],
  ['matrix?plot.0=1.1.1&baseline.old=5', '/graph', { ...line, baseline: [`${suite.name}::${PPC}::105`] }],
  [
    'graph?plot.0=2.2.0&plot.1=3.1.0',
    '/graph',
    { machine: ['x86-lnt2', 'x86'], metric: ['score'], shown: ['parse::x86-lnt2', 'sort/größe::x86'] },
  ],
  ['graph?mean=3.0', '/graph', { machine: ['x86'], metric: ['score'] }],
  ['11/graph?test.1=1', '/graph', line],
  [
    'graph_for_sample/22/score',
    '/graph',
    { machine: ['x86'], metric: ['score'], test_filter: ['parse'], shown: ['parse::x86'] },
  ],
  ['machine/2', '/machine', { name: ['x86-lnt2'] }],
  ['machine/', '/machines', {}],
  ['all_orders', '/orders', {}],
  ['machine/1/latest', '/run', { uuid: [run(20)] }],
  ['machine/1/compare?compare_to_id=3', '/compare', { baseline_run: [run(23)], candidate_run: [run(20)] }],
  ['order/25', '/order', { value: ['9'] }],
  ['regressions/2', '/regression', { uuid: [sorting] }],
  ['regressions/?state=21', '/triage', { state: ['ignored'] }],
  ['regressions/', '/triage', { state: ['active'] }],
  ['profile/2/21/22', '/profile', { test: ['parse'], baseline: [run(21)], candidate: [run(22)] }],
])("LNT's %s leads to the same thing", async (address, path, params) => {
  expect(await targetOf(`${base}/${address}`)).toEqual([path, { suite: [suite.name], ...params }]);
});

test("the suite's file gives the units", async () => {
  const data = await query(`{ suite(name: "${suite.name}") { metrics { name unit } } }`);
  expect(data.suite.metrics[1]).toEqual({ name: 'execution_time', unit: 'seconds' });
});

test('GraphQL takes a whole address', async () => {
  const address = `https://lnt.example.com/v4/${suite.name}/3#top`;
  expect(await query('query ($address: String!) { lntRedirect(address: $address) }', { address })).toEqual({
    lntRedirect: `/run?suite=${suite.name}&uuid=${run(3)}`,
  });
});

test('what stands for nothing here is named', async () => {
  await refusal(404, http('GET', `${base}/99999999999`), "run '99999999999'");
  await refusal(404, http('GET', `${base}/graph?plot.0=1.1.50`), "index '50'");
  await refusal(404, http('GET', `${base}/graph?plot.0=1.x`), "test 'x'");
  await refusal(404, http('GET', `${base}/search`), 'no counterpart');
});

test('a request that may not read learns nothing', async () => {
  for (const address of [`${base}/regressions/2`, `${base}/regressions/77`, '/v4/absent/1?a=b'])
    for (const token of [null, 'wrong'])
      expect(await targetOf(address, { token })).toEqual(['/lnt', { address: [address] }]);

  const body = { name: unique('key'), scope: 'read', suites: [unique('s')] };
  const { key: token } = await answer(201, rest('POST', '/admin/api-keys', body));
  await refusal(404, http('GET', `${base}/regressions/2`, { token }), 'There is no suite named');
});

describeInBrowser('in a browser', () => {
  test("an address is followed with the browser's key", async () => {
    const page = await visit(`${base}/regressions/2`);
    await becomes(() => paramsOf(page, 'uuid'), [sorting]);
    await page.goto(`${shared.url}${base}/regressions/77`);
    await page.getByText("LNT's regression '77' has not been imported").waitFor();
  });
});
