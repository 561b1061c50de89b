import { ApolloClient, gql, InMemoryCache } from '@apollo/client';
import { BatchHttpLink } from '@apollo/client/link/batch-http';
import { describe, expect, test } from '@jest/globals';
import { runsOf } from '../modules/events/support.js';
import { rest, shared } from '../support/client.js';
import { makeSuite, makeToken, report } from '../support/suite.js';
import { NAMES, start } from './graphql-clients.js';

const admin = { url: shared.url, token: shared.adminToken };
const NTS = '{ suite(name: "nts") { name } }';

describe.each(NAMES)('%s', (name) => {
  test.each([
    [NTS, { suite: expect.objectContaining({ name: 'nts' }) }],
    ['{ suits }', 'VALIDATION_ERROR'],
    ['{ suite(name: "nts") { tests(machine: "nowhere") { totalCount } } }', 'NOT_FOUND'],
  ])('gets the answer to %s', async (document, expected) => {
    const query = start(name, admin, document);
    expect(await query.next()).toEqual(expected);
    query.stop();
  });

  test('gets each event as it happens, until its key is revoked', async () => {
    const [suite, token] = [await makeSuite(), await makeToken('read')];
    const stream = start(name, { ...admin, token }, runsOf(suite, 'uuid parameters'));
    await stream.live();
    // What would end an event or a part, were it not escaped.
    const note = 'é\r\n--graphql--\r\n\n\nevent: complete\n\n';
    for (const rev of [1, 2]) {
      const uuid = await suite.submit(report(rev, [], { run: { note } }));
      expect(await stream.next()).toMatchObject({ runSubmitted: { uuid, parameters: { note } } });
    }
    await rest('DELETE', `/admin/api-keys/${token.slice(0, 8)}`);
    await suite.submit(report(3));
    expect([await stream.next(), await stream.next()]).toEqual(['UNAUTHORIZED', 'complete']);
  });

  test.each([
    ['NOT_FOUND', admin, runsOf({ name: 'none' })],
    ['UNAUTHORIZED', { ...admin, token: null }, runsOf({ name: 'nts' })],
    ['VALIDATION_ERROR', admin, runsOf({ name: 'nts' }, 'colour')],
  ])('is told that a subscription is refused with %s, and does not retry', async (code, target, document) => {
    const stream = start(name, target, document);
    expect([await stream.next(), await stream.next()]).toEqual([code, 'complete']);
    expect((await stream.response()).status).toBeLessThan(500);
  });
});

describe.each(['Apollo', 'urql'] as const)('%s, with persisted queries', (name) => {
  test.each(['GET', 'POST'] as const)('sends the document after its hash by %s', async (persisted) => {
    const query = start(name, { ...admin, persisted }, NTS);
    expect(await query.next()).toMatchObject({ suite: { name: 'nts' } });
    expect((await query.response()).url.includes('sha256Hash')).toBe(persisted === 'GET');
    expect((await query.response()).url).not.toContain('sha256Hash');
    query.stop();
  });

  test('subscribes', async () => {
    const suite = await makeSuite();
    const stream = start(name, { ...admin, persisted: 'POST' }, runsOf(suite));
    await stream.response();
    await stream.live();
    const uuid = await suite.submit(report(1));
    expect(await stream.next()).toMatchObject({ runSubmitted: { uuid } });
    stream.stop();
  });
});

test("Apollo's batch is refused as a batch", async () => {
  const link = new BatchHttpLink({ uri: `${shared.url}/graphql` });
  const client = new ApolloClient({ link, cache: new InMemoryCache() });
  await expect(client.query({ query: gql(NTS) })).rejects.toMatchObject({
    statusCode: 400,
    bodyText: expect.stringContaining('batch'),
  });
});
