import { expect, test } from '@jest/globals';
import { answer, refusal, rest } from '../../support/client.js';
import { makeToken, range, unique } from '../../support/suite.js';

const UTC_TIME = expect.stringMatching(/^\d{4}-\d\d-\d\dT[\d:.]+Z$/);

const NO_LIMITS = { suites: null, expires_at: null };

async function listed(token: string) {
  const { items } = await answer(200, rest('GET', '/admin/api-keys'));
  return items.find(({ prefix }: any) => prefix === token.slice(0, 8));
}

test('a new key is shown once, and listed without its token', async () => {
  const name = unique('bot');
  const made = await answer(201, rest('POST', '/admin/api-keys', { name, scope: 'submit' }));
  const prefix = made.key.slice(0, 8);
  expect(made).toEqual({
    key: expect.stringMatching(/^[0-9a-f]{64}$/),
    prefix,
    scope: 'submit',
    ...NO_LIMITS,
  });
  expect(await listed(made.key)).toEqual({
    prefix,
    name,
    scope: 'submit',
    ...NO_LIMITS,
    created_at: UTC_TIME,
    last_used_at: null,
    is_active: true,
  });
});

test('a key has the suites and the expiry that it was made with', async () => {
  const body = { name: 'team', scope: 'read', suites: ['nts', 'to_come'], expires_at: '2999-01-01 02:00+02' };
  const made = await answer(201, rest('POST', '/admin/api-keys', body));
  const limits = { suites: body.suites, expires_at: '2999-01-01T00:00:00.000Z' };
  expect(made).toMatchObject(limits);
  expect(await listed(made.key)).toMatchObject({ ...limits, is_active: true });
  await answer(200, rest('GET', '/nts/runs', undefined, { token: made.key }));
});

test.each([
  [{ suites: [] }, 400, ['empty']],
  [{ suites: 'nts' }, 422, ["'suites'", 'a list']],
  [{ suites: ['nts', ''] }, 422, ["'suites[1]'", 'empty']],
  [{ suites: [null] }, 422, ["'suites[0]'"]],
  [{ suites: ['nts,compile'] }, 400, ["'nts,compile'", 'letters, digits']],
  [{ suites: ['*'] }, 400, ["'*'"]],
  [{ suites: ['x'.repeat(65)] }, 400, ['64']],
  [{ suites: ['admin'] }, 400, ["'admin'", 'reserved']],
  [{ suites: ['nts', 'compile', 'nts'] }, 400, ["'nts' twice"]],
  [{ suites: range(1001).map((i) => `s${i}`) }, 400, ['1000']],
  [{ suites: ['nts'], scope: 'admin' }, 400, ["'admin' key cannot be limited"]],
  [{ expires_at: '2020-01-01' }, 400, ['2020-01-01T00:00:00.000Z', 'past']],
  [{ expires_at: 'tomorrow' }, 400, ["'tomorrow'", 'ISO 8601']],
  [{ expires_at: '' }, 400, ['empty']],
  [{ expires_at: '2999-02-30' }, 400, ["'2999-02-30'"]],
  [{ expires_at: 32472144000 }, 422, ["'expires_at'", 'a time']],
])('bad limits %# make no key', async (limits, status, words) => {
  const name = unique('bot');
  await refusal(status, rest('POST', '/admin/api-keys', { name, scope: 'read', ...limits }), ...words);
  expect((await rest('GET', '/admin/api-keys')).text).not.toContain(name);
});

test('using a key is recorded', async () => {
  const token = await makeToken('read');
  await answer(200, rest('GET', '/', undefined, { token }));
  expect((await listed(token)).last_used_at).toEqual(UTC_TIME);
});

test('a revoked key stops working at once, and stays listed', async () => {
  const token = await makeToken('read');
  const revoke = () => rest('DELETE', `/admin/api-keys/${token.slice(0, 8)}`);
  await answer(200, rest('GET', '/', undefined, { token }));
  expect(await revoke()).toMatchObject({ status: 204, text: '' });
  await refusal(401, rest('GET', '/', undefined, { token }), 'revoked');
  expect((await listed(token)).is_active).toBe(false);
  await answer(204, revoke());
});

test('an unknown prefix is 404, and a whole token is not echoed', async () => {
  await refusal(404, rest('DELETE', '/admin/api-keys/nonesuch'), "'nonesuch'");
  const token = await makeToken('read');
  const { message } = await refusal(404, rest('DELETE', `/admin/api-keys/${token}`), 'first 8');
  expect(message).not.toContain(token);
});

test.each([
  [{}, 422, ["'name'", "'scope'"]],
  [{ name: '', scope: 'read' }, 422, ["'name'", 'empty']],
  [{ name: 7, scope: 'read' }, 422, ["'name'", 'string']],
  [{ name: 'a', scope: 'root' }, 422, ["'root'", 'read, submit, triage, manage, admin']],
  [{ name: 'a', scope: 'read', key: 'mine' }, 422, ["'key'"]],
  [{ name: 'two\nlines', scope: 'read' }, 400, ['one line']],
  [{ name: 'x'.repeat(257), scope: 'read' }, 400, ['256']],
])('bad key %#', async (body, status, words) => {
  await refusal(status, rest('POST', '/admin/api-keys', body), ...words);
});
