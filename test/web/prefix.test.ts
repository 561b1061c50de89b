import { once } from 'node:events';
import { createServer, request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { describeInBrowser } from '../support/browser.js';
import { clientOf, shared } from '../support/client.js';
import { openRegression } from '../support/regression.js';
import { makeSuite, report } from '../support/suite.js';
import { becomes, columnOf, visit } from './support.js';

const PREFIX = '/tools/perf';

const strays: string[] = [];
const proxy = createServer((incoming, response) => {
  const { url = '', method, headers } = incoming;
  if (!url.startsWith(PREFIX)) {
    if (url !== '/favicon.ico') strays.push(url);
    return void response.writeHead(404).end();
  }
  const path = url.slice(PREFIX.length).replace(/^\/?/, '/');
  const onward = request(shared.url, { path, method, headers: { ...headers, 'x-forwarded-prefix': PREFIX } });
  onward.on('response', (reply) => reply.pipe(response.writeHead(reply.statusCode!, reply.headers)));
  onward.on('error', () => response.destroy());
  response.on('close', () => onward.destroy());
  incoming.pipe(onward);
});

let url: string;
beforeAll(async () => {
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  url = `http://127.0.0.1:${(proxy.address() as AddressInfo).port}${PREFIX}`;
});
afterAll(() => proxy.close().closeAllConnections());

const get = (path: string, prefix?: string) =>
  fetch(shared.url + path, { redirect: 'manual', headers: prefix ? { 'x-forwarded-prefix': prefix } : {} });

test('a proxy may leave the prefix on, and one that is no plain path is ignored', async () => {
  const scriptOf = async (path: string, prefix?: string) =>
    /src="(.*?)"/.exec(await (await get(path, prefix)).text())?.[1];
  expect(await scriptOf('/perf/graph', '/perf/')).toBe('/perf/assets/main.js');
  expect(await scriptOf('/lnt', '/lnt')).toBe('/lnt/assets/main.js');
  expect(await scriptOf('/graph/')).toBe('../assets/main.js');
  for (const prefix of ['//example.com', '/"><b>', 'perf'])
    expect(await scriptOf('/graph', prefix)).toBe('./assets/main.js');
  expect((await get('/perf/v4/nts/1', '/perf')).headers.get('location')).toBe('/perf/lnt?address=/v4/nts/1');
});

describeInBrowser('under a path prefix', () => {
  test('the pages, their subscription, redirects and the explorers stay under it', async () => {
    const suite = await makeSuite();
    for (const order of [1, 2]) await suite.submit(report(order));
    const client = clientOf(url, shared.adminToken);
    const page = await visit(`/v4/${suite.name}/all_orders`, { client });
    await becomes(() => columnOf(page, 'Orders', 0), ['2', '1']);
    expect(page.url()).toBe(`${url}/orders?suite=${suite.name}`);
    await page.getByRole('link', { name: '1', exact: true }).click();
    await page.reload();
    await page.getByRole('link', { name: 'm1' }).waitFor();
    const links = await page.locator('a').evaluateAll((all) => all.map((a) => (a as HTMLAnchorElement).href));
    expect(links.filter((link) => !link.startsWith(`${url}/`))).toEqual([]);

    await page.goto(`${url}/triage/?suite=${suite.name}`);
    await page.waitForResponse(
      (response) => response.headers()['content-type']?.includes('event-stream') ?? false,
    );
    await openRegression(suite, 'Seen live', 't', ['1', '2']);
    await page.getByRole('link', { name: 'Seen live' }).waitFor();

    await page.goto(`${url}?no-slash`);
    await page.getByRole('link', { name: 'Overview' }).and(page.locator('[aria-current=page]')).waitFor();

    await page.goto(`${url}/graphql`, { waitUntil: 'commit' });
    const schema = await page.waitForResponse((response) => response.request().method() === 'POST');
    expect([schema.url(), await page.getByLabel('Token').inputValue()]).toEqual([
      `${url}/graphql`,
      shared.adminToken,
    ]);

    await page.goto(`${url}/api/v5/openapi/swagger-ui`);
    await becomes(() => page.locator('.servers select').inputValue(), `${PREFIX}/api/v5`);
    expect(strays).toEqual([]);
  });
});
