import { once } from 'node:events';
import { deflateSync, gzipSync } from 'node:zlib';
import { afterAll, afterEach, beforeAll, expect, test } from '@jest/globals';
import { answer, type Client, refusal } from '../support/client.js';
import { makeDatabase, serveOn, type TestDatabase } from '../support/database.js';
import { openRequest, rawHttp, responseTo } from '../support/raw-http.js';
import { makeSuite, range, report, type TestSuite, unique } from '../support/suite.js';

const MIB = 2 ** 20;
const LIMIT = 12 * MIB;

let database: TestDatabase;
let server: Awaited<ReturnType<typeof serveOn>>;
let client: Client;
let suite: TestSuite;
let runs: string;

beforeAll(async () => {
  database = await makeDatabase();
  server = await serveOn(database, ['--max-report-mib', '12'], { NODE_OPTIONS: '--max-old-space-size=192' });
  client = server.client;
  suite = await makeSuite({}, client);
  runs = `/api/v5/${suite.name}/runs`;
});

afterEach(() => suite.submit(report(unique('rev'))));

afterAll(async () => {
  const { status } = await server.stop();
  await database.close();
  expect(status).toBe(0);
});

/** Sends one request three times at once, which is more than the server reads at a time. */
async function allRefused(
  status: number,
  words: string,
  send: () => Promise<{ status: number; text: string }>,
) {
  for (const { status: given, text } of await Promise.all(range(3).map(send)))
    expect({ status: given, text }).toEqual({ status, text: expect.stringContaining(words) });
}

const post = (path: string, body: unknown, headers = {}) => client.http('POST', path, { body, headers });
const gzipped = (mib: number) => Buffer.concat(Array(mib).fill(gzipSync(Buffer.alloc(MIB, ' '))));

const LIMITS: [string, string][] = [
  ['/api/v5/nts/runs', '12 MiB'],
  ['/api/v5/nts/machines', '8 MiB'],
  ['/graphql', '12 MiB'],
  ['/submitRun', '12 MiB'],
];

test.each(LIMITS)('%s refuses a body past %s: declared, chunked or gzipped', async (path, limit) => {
  await allRefused(413, limit, () => {
    const request = openRequest('POST', path, { client, headers: { 'content-length': String(4096 * MIB) } });
    request.flushHeaders();
    return responseTo(request);
  });
  await allRefused(413, limit, () => {
    const request = openRequest('POST', path, { client, headers: { connection: 'keep-alive' } });
    request.on('error', () => undefined).write(Buffer.alloc(2 * LIMIT, ' '));
    return responseTo(request);
  });
  await allRefused(413, limit, () => post(path, gzipped(800), { 'content-encoding': 'gzip' }));
  await allRefused(413, limit, () => post(path, gzipped(800)));
});

test.each(['/api/v5/nts/runs', '/api/v5/nts/machines', '/graphql'])(
  '%s refuses JSON that nests very deep',
  async (path) => {
    await allRefused(400, '32 levels', () => post(path, '['.repeat(400_000) + ']'.repeat(400_000)));
  },
);

test('millions of tiny objects, within the size limit, are refused for the memory that they need', async () => {
  const list = gzipSync(`{"tests": [${'{},'.repeat(2_700_000)}{}]}`);
  for (const path of [runs, '/api/v5/nts/machines', '/api/v5/nts/compare', '/graphql'])
    await allRefused(413, 'MiB of memory', () => post(path, list));
  await allRefused(413, 'MiB of memory', () => post('/submitRun', formWith(list)[0], formWith(list)[1]));
});

function formWith(file: Buffer) {
  const start = '--b\r\nContent-Disposition: form-data; name="file"; filename="r"\r\n\r\n';
  const body = Buffer.concat([Buffer.from(start), file, Buffer.from('\r\n--b--\r\n')]);
  return [body, { 'content-type': 'multipart/form-data; boundary=b' }] as const;
}

test("the older route's form is limited in its fields, and in what its file unzips to", async () => {
  await allRefused(413, '1000 fields', () => post('/submitRun', 'a=1&'.repeat(1_000_000)));
  await allRefused(413, '12 MiB', () => post('/submitRun', ...formWith(gzipped(800))));
});

test("a report's machine and run are limited", async () => {
  const body = report('wide', [], { run: { note: 'x'.repeat(9 * MIB) } });
  await allRefused(400, '8 MiB', () => post(runs, body));
});

test('a profile that unpacks past its limit is refused', async () => {
  const profile = deflateSync(Buffer.alloc(300 * MIB, '('), { level: 1 }).toString('base64');
  await allRefused(400, '256 MiB', () => post(runs, report('bomb', [{ name: 't', time: 1, profile }])));
});

test.each([
  ['200000 characters', `{ ${' '.repeat(2_000_000)} __typename }`],
  ['10000 tokens', `{ ${'a '.repeat(90_000)} }`],
  ['100', `${'{a'.repeat(3000)}${'}'.repeat(3000)}`],
  ['1000000 values', '{ suite(name: "nts") { runs(first: 10000) { nodes { report } } } }'],
])('GraphQL refuses a document past its limit of %s', async (limit, query) => {
  const accept = 'application/graphql-response+json';
  await allRefused(400, limit, () => post('/graphql', { query }, { accept }));
});

test('headers are limited', async () => {
  await allRefused(431, '128 KiB', () =>
    rawHttp('GET', '/health', { client, headers: { a: 'x'.repeat(200_000) } }),
  );
});

test('large reports queue and then get 503, and stalled ones hold up no small report', async () => {
  const headers = { 'content-length': String(LIMIT), expect: '100-continue' };
  const open = () => openRequest('POST', runs, { client, headers }).on('error', () => undefined);
  const admitted = range(2).map(open);
  await Promise.all(admitted.map((request) => once(request, 'continue')));

  const queued = range(33).map(open);
  const refused = await Promise.any(queued.map(responseTo));
  await refusal(503, refused, 'busy');
  expect(refused.headers.get('retry-after')).toBe('10');
  await answer(201, post(runs, gzipSync(JSON.stringify(report('small')))));

  for (const request of [...queued, ...admitted]) request.destroy();
  // Every place comes back, though the queue may take a moment to empty.
  let response;
  do response = await post(runs, JSON.stringify(report('large')).padEnd(2 * MIB));
  while (response.status === 503);
  await answer(201, response);
});
