import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { query as runSql } from '../../db/support.js';
import { answer, graphqlResult, http, query, refusal, rest, shared } from '../../support/client.js';
import { serveOn, sharedDatabase } from '../../support/database.js';
import { failure, namesIn } from '../../support/graphql.js';
import { report, unique } from '../../support/suite.js';
import { runsOf, subscribe } from '../events/support.js';
import { triageSuite, UNKNOWN } from '../triage/support.js';
import { everyCall, NODE_TYPES, nodeIdsIn } from './every-call.js';

/** A suite with one of everything, and the values that name those things in a call. */
async function fullSuite() {
  const { suite, run, body, changes, open } = await triageSuite(['a', 'b']);
  const change = changes[0]!;
  const regression = (await open([change])).uuid;
  const removed = await suite.submit(report('3'));
  await answer(204, suite.call('DELETE', `/runs/${removed}`));
  await suite.examined();
  const uuids = {
    runs: run,
    trash: removed,
    regressions: regression,
    source_regression_uuid: regression,
    uuid: regression,
    field_changes: change,
    field_change_uuid: change,
    fc_uuid: change,
  };
  const valuesAs = (name: string) => {
    const definition = { ...suite.definition, name };
    const named = { suite: name, test_suites: name, definition, suite_definition: definition };
    const additions = { report: report('9'), order_body: { rev: '9' }, fields: { rev: '9' } };
    // Or else the digest would start at another moment each time.
    const since = { after_time: '2020-01-01T00:00:00Z' };
    return { ...body, ...uuids, ...named, ...additions, machines: 'm1', tests: 'a', orders: '1', ...since };
  };
  return { ...suite, uuids, valuesAs };
}

async function makeKey(limits: object, scope = 'manage'): Promise<string> {
  return (await answer(201, rest('POST', '/admin/api-keys', { name: unique('key'), scope, ...limits }))).key;
}

const [own, other] = await Promise.all([fullSuite(), fullSuite()]);
const [absent, toCome] = [unique('s'), unique('s')];
const token = await makeKey({ suites: [own.name, toCome] });
const isCreation = (name: string) => ['POST /test-suites', 'mutation createSuite'].includes(name);

async function typesOf(ids: string[], client = shared) {
  const document = 'query ($ids: [ID!]!) { nodes(ids: $ids) { __typename } }';
  return (await client.query(document, { ids }, { token })).nodes.map(
    (node: any) => node?.__typename ?? null,
  );
}

describe('a key that is limited to suites', () => {
  test('gets the same answer to every call about another suite as about one that is not there', async () => {
    const twins = everyCall(other.valuesAs(absent));
    for (const [i, call] of everyCall(other.valuesAs(other.name)).entries()) {
      const { name, isWrite } = call;
      const { outcome, text } = await call.send(shared, token);
      const twin = await twins[i]!.send(shared, token);
      expect([name, text.replaceAll(other.name, absent)]).toEqual([name, twin.text]);

      if (isCreation(name) || (isWrite && !call.text.includes(other.name))) {
        expect([name, outcome]).toEqual([name, 'forbidden']);
      } else if (call.text.includes(other.name)) {
        // Otherwise the call was refused before it came to the suite, and needs better values.
        expect([name, text]).toEqual([name, expect.stringMatching(/There is no suite named|"suite":null/)]);
      }
    }
  });

  test("cannot reach another suite's things through its own", async () => {
    const values = own.valuesAs(own.name);
    const unknown = Object.fromEntries(Object.keys(other.uuids).map((key) => [key, UNKNOWN]));
    const twins = everyCall({ ...values, ...unknown });
    const foreign = new RegExp(Object.values(other.uuids).join('|'), 'g');
    for (const [i, { name, text, send }] of everyCall({ ...values, ...other.uuids }).entries()) {
      if (!text.match(foreign)) continue;
      const [real, twin] = [await send(shared, token), await twins[i]!.send(shared, token)];
      expect([name, real.outcome, real.text.replace(foreign, UNKNOWN)]).toEqual([
        name,
        'not_found',
        twin.text,
      ]);
    }
  });

  test('finds nodes of every type in its own suites, and in no other', async () => {
    const [ours, theirs] = [await nodeIdsIn(own.name), await nodeIdsIn(other.name)];
    expect(await typesOf([...ours, ...theirs])).toEqual([...NODE_TYPES, ...NODE_TYPES.map(() => null)]);
    for (const id of theirs)
      expect(await query('query ($id: ID!) { node(id: $id) { id } }', { id }, { token })).toEqual({
        node: null,
      });
  });

  test("lists and counts only its own, even from another key's cursor", async () => {
    const get = (path: string) => answer(200, rest('GET', path, undefined, { token }));
    expect((await get('/')).test_suites).toMatchObject([{ name: own.name }]);
    expect((await get('/test-suites')).items).toMatchObject([{ name: own.name }]);

    const document = `query ($after: String) { suites(first: 1, after: $after) {
      totalCount nodes { name } pageInfo { hasNextPage endCursor } } }`;
    for (const after of [null, (await query(document)).suites.pageInfo.endCursor]) {
      expect((await query(document, { after }, { token })).suites).toMatchObject({
        totalCount: 1,
        nodes: [{ name: own.name }],
        pageInfo: { hasNextPage: false },
      });
    }
  });

  test("submits by LNT's older route to its own suites alone", async () => {
    const submit = (suite: string) =>
      http('POST', `/db_default/v4/${suite}/submitRun?token=${token}`, {
        token: null,
        headers: { 'content-type': 'application/x-www-form-urlencoded' },
        body: String(new URLSearchParams({ input_data: JSON.stringify(report('7')) })),
      });
    await answer(200, submit(own.name));
    const { error } = await answer(404, submit(other.name));
    expect(await answer(404, submit(absent))).toMatchObject({ error: error.replace(other.name, absent) });
  });

  test('subscribes to its own', async () => {
    const stream = await subscribe(runsOf(own), { token });
    const { run_uuid } = await answer(201, own.call('POST', '/runs', report('8'), { token }));
    expect(await stream.next()).toEqual({ data: { runSubmitted: { uuid: run_uuid } } });
    stream.hangUp();
  });

  test('makes and deletes a suite of its list, if its scope allows', async () => {
    const create = (token: string) =>
      rest('POST', '/test-suites', { ...own.definition, name: toCome }, { token });
    await refusal(403, create(await makeKey({ suites: [toCome] }, 'triage')), "'manage'");
    await answer(201, create(token));
    const { suites } = await query('{ suites { nodes { name } } }', {}, { token });
    expect(namesIn(suites)).toEqual([own.name, toCome].sort());
    await answer(204, rest('DELETE', `/test-suites/${toCome}?confirm=true`, undefined, { token }));
  });

  test('learns nothing of other suites outside the APIs', async () => {
    await refusal(403, http('GET', '/metrics', { token }), 'not limited');
    for (const path of ['/llms.txt', '/healthz', '/', '/api/v5/openapi/openapi.json']) {
      const { status, text } = await http('GET', path, { token });
      expect([path, status, text.includes(other.name)]).toEqual([path, 200, false]);
    }
  });
});

describe('with a second process, which has --public-reads,', () => {
  let database: Awaited<ReturnType<typeof sharedDatabase>>;
  let server: Awaited<ReturnType<typeof serveOn>>;
  beforeAll(async () => {
    database = await sharedDatabase();
    server = await serveOn(database, ['--public-reads', '--role', 'api']);
  });
  afterAll(async () => {
    await server.stop();
    await database.stop();
  });

  test('a limited key reads what anyone may, and writes only to its own suites', async () => {
    const { client } = server;
    for (const { name, text, isWrite, send } of everyCall(other.valuesAs(other.name))) {
      if (isWrite) expect([name, (await send(client, token)).outcome]).toEqual([name, 'forbidden']);
      else if (text.includes(other.name))
        expect([name, await send(client, token)]).toEqual([name, await send(client, null)]);
    }
    expect(await typesOf(await nodeIdsIn(other.name), client)).toEqual(NODE_TYPES);
    const { test_suites } = await answer(200, client.rest('GET', '/', undefined, { token }));
    expect(namesIn({ nodes: test_suites })).toContain(other.name);
    await answer(200, client.http('GET', '/metrics', { token }));
    await answer(201, client.rest('POST', `/${own.name}/runs`, report('10'), { token }));
  });

  test('a key that expires ends its subscription, and is refused by both from then on', async () => {
    const token = await makeKey({ expires_at: '2999-01-01' });
    // Behind the API's back, which on a busy machine would find so near a time to be past.
    const expires_at = new Date(Date.now() + 700).toISOString();
    await runSql(
      database.url,
      `UPDATE api_key SET expires_at = '${expires_at}' WHERE prefix = '${token.slice(0, 8)}'`,
    );
    const message = `expired at ${expires_at}`;
    const stream = await subscribe(runsOf(own), { token });
    await failure('UNAUTHORIZED', stream.next(), message);
    expect(await stream.next()).toBe('complete');

    for (const client of [shared, server.client]) {
      const response = await client.rest('GET', '/', undefined, { token });
      await refusal(401, response, message);
      expect(response.headers.get('www-authenticate')).toMatch(/^Bearer/);
    }
    await failure('UNAUTHORIZED', graphqlResult('{ suites { totalCount } }', {}, { token }), message);
    const { items } = await answer(200, rest('GET', '/admin/api-keys'));
    expect(items).toContainEqual(expect.objectContaining({ expires_at, is_active: false }));
  });
});
