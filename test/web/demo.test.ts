import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { describeInBrowser, openPage } from '../support/browser.js';
import { answer, type Client, clientOf } from '../support/client.js';
import { makeDatabase, type TestDatabase } from '../support/database.js';
import { startServer } from '../support/server.js';
import { columnOf, becomes, visit } from './support.js';

let database: TestDatabase;
let server: Awaited<ReturnType<typeof startServer>>;
let client: Client;

const start = () => startServer(['--database-url', database.url, '--demo']);
const printed = (label: string) => new RegExp(`${label} +(\\S+)`).exec(server.output.stdout)?.[1];
const get = (path: string) => answer(200, client.rest('GET', `/generated_demo${path}`));

beforeAll(async () => {
  database = await makeDatabase();
  server = await start();
  await becomes(() => printed('Admin token'), expect.any(String));
  client = clientOf(server.url, printed('Admin token')!);
  await becomes(async () => (await get('/analysis')).pending, 0);
});

afterAll(async () => {
  await server.stop();
  await database.close();
});

test('the detector finds the regression, the fix and the drift, and nothing else', async () => {
  const regressions = await Promise.all(
    (await get('/regressions')).items.map(({ uuid }) => get(`/regressions/${uuid}`)),
  );
  const found = regressions.map(
    ({ state, indicators }) => `${state} ${[...new Set(indicators.map(({ test }) => test))].sort()}`,
  );
  expect(found.sort()).toEqual([
    'detected hash/lookup',
    'detected json/parse,json/print',
    'detected_fixed sort/large',
  ]);

  // The machines' estimates of the drift differ, and its range covers them all.
  const { range, indicators } = regressions.find(({ title }) => title.includes('drifted'));
  const endsOf = (key: string) => indicators.map((each) => Number(each[key]));
  expect(new Set(endsOf('start_order')).size).toBeGreaterThan(1);
  expect(range).toEqual({
    start_order: String(Math.min(...endsOf('start_order'))),
    end_order: String(Math.max(...endsOf('end_order'))),
  });
  expect((await get('/runs?limit=1')).items[0].parameters.note).toMatch(/^Generated/);
});

describeInBrowser("the first start's links", () => {
  test('open the overview, from which a regression, a run and the graph are a click away', async () => {
    expect(printed('Pages')).toBe(`${server.url}/#token=${client.adminToken}`);
    const page = await visit('/', { client });
    const statesIn = (name: string) => page.getByRole('list', { name }).locator('.badge').allInnerTexts();
    await becomes(() => statesIn('New regressions'), ['Detected', 'Detected']);
    expect(await statesIn('Fixed')).toEqual(['Detected fixed']);
    await page.getByText('already fixed or closed: 1 regression').waitFor();
    const drift = await page.getByRole('listitem').filter({ hasText: 'drifted' }).innerText();
    expect([drift.match(/\b10\d\d\b/g)?.length, drift.includes('Up to')]).toEqual([2, false]);
    await becomes(
      async () => (await columnOf(page, 'Recent runs', 2))[2],
      '1098 regex: Scan for literals with vector instructions',
    );
    await page.getByText('Suites without runs: compile, nts.').waitFor();
    await page.getByRole('application', { name: 'Trend of generated-x86' }).press('End');
    expect(await page.getByRole('tooltip').innerText()).toMatch(/^[\d.]+ s at 1099$/);

    for (const [link, heading] of [
      ['generated-x86', 'Graph'],
      [/UTC$/, 'Run of generated-x86 at 1099'],
      ['json/parse', 'indicators'],
    ] as const) {
      // The links move as the charts above them arrive.
      await becomes(() => page.getByRole('application').count(), 3);
      await page.getByRole('link', { name: link }).first().click();
      await page.getByRole('heading', { name: heading }).waitFor();
      await page.goBack();
    }

    await page.getByRole('link', { name: 'json/parse' }).first().click();
    await page.getByRole('link', { name: 'Profiles of json/parse at' }).first().click();
    await becomes(
      () => columnOf(page, 'Candidate disassembly', 2),
      expect.arrayContaining(['call   check_utf8']),
    );
  });

  test('lead to a graph on which every order of the drift says so', async () => {
    const page = await visit('/graph?suite=generated_demo&machine=generated-x86&test_filter=hash&to=1050', {
      client,
    });
    await page.locator('[aria-busy=false]').waitFor();
    await page.getByRole('application').press('End');
    expect(await page.getByRole('tooltip').innerText()).toMatch(/at 1050 json: [^]*Drift from 103\d/);
  });

  test('give GraphiQL the token too', async () => {
    const { page } = await openPage(printed('GraphiQL')!);
    expect(await page.getByLabel('Token').inputValue()).toBe(client.adminToken);
    expect(page.url()).not.toContain(client.adminToken);
    await page.context().close();
  });
});

test('starting again adds only what is missing', async () => {
  const runs = async () => (await get('/runs?limit=1000')).items.map(({ uuid }) => uuid);
  const [gone, ...kept] = await runs();
  await answer(204, client.rest('DELETE', `/generated_demo/runs/${gone}`));
  await server.stop();
  server = await start();
  client = clientOf(server.url, client.adminToken);
  expect(await runs()).toEqual([...kept, expect.any(String)]);
});

describeInBrowser('a server without runs', () => {
  test('says how to send some', async () => {
    await answer(204, client.rest('DELETE', '/test-suites/generated_demo?confirm=true'));
    const page = await visit('/', { client });
    await page.getByText(`lntq submit ${server.url} FILE`).waitFor();
  });
});
