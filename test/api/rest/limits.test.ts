import { randomBytes } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { beforeAll, expect, test } from '@jest/globals';
import { answer, refusal } from '../../support/client.js';
import { openRequest, responseTo } from '../../support/raw-http.js';
import { makeSuite, range, report, type TestSuite } from '../../support/suite.js';

const MIB = 2 ** 20;

let suite: TestSuite;
beforeAll(async () => {
  suite = await makeSuite();
});

/** Random, so that the database cannot make it fit an index by compressing it. */
const wideText = (characters: number) =>
  String.fromCodePoint(...range(characters).map(() => 0x20000 + (randomBytes(2).readUInt16BE() % 40_000)));

test.each<[string, number, string, (text: string) => unknown]>([
  ['a test name', 500, '2,000 bytes', (name) => report('a', [{ name, time: 1 }])],
  ['a machine name', 256, '256 characters', (machine) => report('b', [], { machine })],
  ['an order value', 256, '256 characters', (rev) => report(rev)],
  ['a hash', 256, '256 characters', (hash) => report('c', [{ name: 't', hash }])],
])('%s may reach its limit, and no more', async (_what, characters, limit, reportWith) => {
  const text = wideText(characters);
  const uuid = await suite.submit(reportWith(text));
  expect((await suite.call('GET', `/runs/${uuid}/report`)).text).toContain(text);
  await refusal(400, suite.call('POST', '/runs', reportWith(`${text}x`)), limit);
});

test('names have the same limits outside a report', async () => {
  const long = 'x'.repeat(257);
  await answer(201, suite.call('POST', '/machines', { name: 'short' }));
  await refusal(400, suite.call('POST', '/machines', { name: long }), '256');
  await refusal(400, suite.call('PATCH', '/machines/short', { name: long }), '256');
  await refusal(400, suite.call('POST', '/orders', { rev: long }), '256');
});

test('an order may have five of the longest values, with as many numbers as fit', async () => {
  const names = ['a', 'b', 'c', 'd', 'rev'];
  const wide = await makeSuite({ run_fields: names.map((name) => ({ name, order: true })) });
  const digits = () => Array.from(randomBytes(128), (byte) => `${byte % 10}.`).join('');
  const run = Object.fromEntries(names.map((name) => [name, digits()]));
  const uuid = await wide.submit(report(run.rev, undefined, { run }));
  expect((await wide.get(`/runs/${uuid}`)).order).toEqual(run);
});

test('JSON may nest 32 levels', async () => {
  const nested = (levels: number) =>
    `{"rev": "deep", "a": ${'['.repeat(levels - 1)}${']'.repeat(levels - 1)}}`;
  await answer(201, suite.call('POST', '/orders', nested(32)));
  for (const levels of [33, 200_000]) await refusal(400, suite.call('POST', '/orders', nested(levels)), '32');
});

test('a body may have 8 MiB once unzipped, and a report more', async () => {
  const padded = (body: unknown, size: number) => gzipSync(JSON.stringify(body).padEnd(size), { level: 1 });
  await answer(201, suite.call('POST', '/machines', padded({ name: 'big' }, 8 * MIB)));
  const tooBig = suite.call('POST', '/machines', padded({ name: 'bigger' }, 8 * MIB + 1));
  expect((await refusal(413, tooBig, '8 MiB')).code).toBe('payload_too_large');
  await suite.submit(padded(report('big'), 8 * MIB + 1));
});

test.each([
  ['machines', 8],
  ['runs', 128],
])('a body for %s that is said to be over %d MiB is refused unread', async (list, limit) => {
  const headers = { 'content-length': String(limit * MIB + 1) };
  const request = openRequest('POST', `/api/v5/${suite.name}/${list}`, { headers });
  request.flushHeaders();
  await refusal(413, responseTo(request), `${limit} MiB`);
});

test('a body of no stated length is refused once it passes the limit', async () => {
  const request = openRequest('POST', `/api/v5/${suite.name}/machines`);
  request.write(Buffer.alloc(8 * MIB + 1, ' '));
  await refusal(413, responseTo(request), '8 MiB');
});
