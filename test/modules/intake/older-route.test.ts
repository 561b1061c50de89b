import { gzipSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import { answer, http, type Options, type Response, shared } from '../../support/client.js';
import { oldReport, plistOf } from '../../support/old-report.js';
import { openRequest, responseTo } from '../../support/raw-http.js';
import { makeSuite, makeToken, report, unique } from '../../support/suite.js';

const pathOf = ({ name }: { name: string }) => `/v4/${name}/submitRun`;
const input_data = JSON.stringify(report('1', [{ name: 'größe + 5%', time: 1 }]));

const post = (path: string, fields: Record<string, string>, options?: Options) =>
  http('POST', path, { body: new URLSearchParams(fields).toString(), ...options });

async function upload(path: string, file: Uint8Array, fields: Record<string, string> = {}) {
  const form = new FormData();
  form.set('file', new Blob([file]), 'report.json');
  for (const [name, value] of Object.entries(fields)) form.set(name, value);
  const encoded = new Request(shared.url, { method: 'POST', body: form });
  const headers = { 'content-type': encoded.headers.get('content-type')! };
  return http('POST', path, { body: new Uint8Array(await encoded.arrayBuffer()), headers });
}

async function failure(status: number, pending: Promise<Response>, words: string) {
  expect(await answer(status, pending)).toEqual({ success: false, error: expect.stringContaining(words) });
}

async function counts(pending: Promise<Response>) {
  const result = await answer(200, pending);
  return [result.added_machines, result.added_runs, result.added_tests];
}

test('answers as LNT does, with the key in the address', async () => {
  const suite = await makeSuite();
  const token = await makeToken('submit');
  const result = await answer(
    200,
    post(`${pathOf(suite)}?token=${token}`, { input_data, commit: '1' }, { token: null }),
  );
  expect(result).toEqual({
    success: true,
    error: null,
    committed: true,
    run_uuid: expect.any(String),
    result_url: `${shared.url}/api/v5/${suite.name}/runs/${result.run_uuid}`,
    added_machines: 1,
    added_runs: 1,
    added_tests: 1,
    test_results: [],
  });
  expect(await suite.all('/tests')).toMatchObject([{ name: 'größe + 5%' }]);
  await answer(401, suite.call('POST', `/runs?token=${token}`, report('2'), { token: null }));
});

test.each(['', '/default', '/db_default', '/v4/SUITE', '/db_default/v4/SUITE'])(
  'takes an old plist at %s/submitRun',
  async (prefix) => {
    const suite = await makeSuite();
    const old = plistOf(oldReport(suite.name, { 'a.time': [1.5], 'a.time.status': [1], 'a.bytes': [8] }));
    const { run_uuid } = await answer(
      200,
      post(`${prefix.replace('SUITE', suite.name)}/submitRun`, { input_data: old }),
    );
    expect(await suite.all(`/runs/${run_uuid}/samples`)).toMatchObject([
      { test: 'a', metrics: { time: 1.5, status: 1, size: 8 } },
    ]);
  },
);

test('takes nts for the suite when nothing names one', async () => {
  const body = report('1', [], { machine: unique('m'), run: { llvm_project_revision: unique('r') } });
  expect((await answer(200, post('/submitRun', { input_data: JSON.stringify(body) }))).result_url).toContain(
    '/nts/',
  );
});

test('counts what is new, and merges as it is told', async () => {
  const suite = await makeSuite();
  const send = (names: string[], fields = {}, os = 'a') =>
    post(pathOf(suite), {
      input_data: JSON.stringify(
        report(
          '1',
          names.map((name) => ({ name })),
          { info: { os } },
        ),
      ),
      ...fields,
    });
  expect(await counts(send(['a', 'b']))).toEqual([1, 1, 2]);
  await failure(409, send(['a']), 'set merge to replace, or to append');
  expect(await counts(send(['a', 'c'], { merge: 'append', ignore_regressions: 'True' }))).toEqual([0, 1, 1]);
  expect(await suite.all('/runs')).toHaveLength(2);
  await failure(409, send(['a'], { merge: 'replace' }, 'b'), 'select_machine=update');
  expect(await counts(send(['a'], { merge: 'replace', select_machine: 'update' }, 'b'))).toEqual([0, 1, 0]);
  expect(await suite.all('/runs')).toHaveLength(1);
});

test('stores a repeat under one idempotency key once', async () => {
  const suite = await makeSuite();
  const send = () => post(pathOf(suite), { input_data }, { headers: { 'idempotency-key': 'k' } });
  const { run_uuid } = await answer(200, send());
  expect(await answer(200, send())).toMatchObject({ run_uuid, added_runs: 0 });
});

test("gives a proxy's address, and any warnings", async () => {
  const headers = { 'x-forwarded-host': 'perf.example.com', 'x-forwarded-proto': 'https' };
  const fields = { input_data: input_data.replace('"time":1', '"time":NaN') };
  expect(await answer(200, post(pathOf(await makeSuite()), fields, { headers }))).toMatchObject({
    result_url: expect.stringMatching(/^https:\/\/perf\.example\.com\/api\//),
    warnings: [expect.stringContaining('NaN')],
  });
});

test.each([
  ['plain', Buffer.from(input_data)],
  ['gzipped', gzipSync(input_data)],
  ['UTF-16', Buffer.from(`\ufeff${input_data}`, 'utf16le')],
])('takes a %s file in a multipart form', async (_, file) => {
  const suite = await makeSuite();
  await answer(200, upload(pathOf(suite), file, { input_data: '', merge: 'append' }));
  expect(await suite.all('/tests')).toMatchObject([{ name: 'größe + 5%' }]);
});

test("the address decides an old report's suite, and its endings need no aliases", async () => {
  const suite = await makeSuite({
    metrics: [{ name: 'execution_time' }, { name: 'execution_status', type: 'Status' }],
  });
  const old = oldReport('nts', { 'a.exec': [1.5], 'a.exec.status': [true] });
  const { run_uuid } = await answer(200, post(`/${pathOf(suite)}`, { input_data: JSON.stringify(old) }));
  expect(await suite.all(`/runs/${run_uuid}/samples`)).toMatchObject([
    { test: 'a', metrics: { execution_time: 1.5, execution_status: 1 } },
  ]);
});

test("takes LNT's loose spellings, and leaves out an export's row ids", async () => {
  const suite = await makeSuite();
  await suite.submit(report('1', undefined, { info: { os: 'old' } }));
  const loose = `{"machine": {"name": "m1", "id": 4, "os": "new"},
    "run": {"rev": 1.10, "id": 9, "order_id": 3, "order_by": "rev", "job_id": 7, "start_time": "2026-1-5 9:3:07"},
    "tests": [{"name": "a \\" 1", "time": [1, 2, 3], "status": [true, true], "hash": [12345678901234567890, 7]}]}`;
  const { run_uuid } = await answer(200, post(pathOf(suite), { input_data: loose, update_machine: '1' }));
  expect(await suite.get(`/runs/${run_uuid}/report`)).toEqual({
    format_version: '2',
    machine: { name: 'm1', os: 'new' },
    run: { rev: '1.10', job_id: '7', start_time: '2026-01-05T09:03:07.000Z', end_time: expect.any(String) },
    tests: [{ name: 'a " 1', time: [1, 2, 3], status: [1, 1, 1], hash: ['12345678901234567890', '7'] }],
  });
});

test('a key in the path must have just the submit scope, opens no other route and is never repeated', async () => {
  const [path, token] = [pathOf(await makeSuite()), await makeToken('submit')];
  for (const [key, before, after, status] of [
    [token, '', `/${path}`, 200],
    [shared.adminToken, '', path, 403],
    ['wrong%ff', '', path, 401],
    [token, '', `${path}s`, 404],
    [token, '', '/api/v5/nts/runs', 404],
    [token, '/lnt', path, 404],
  ] as const) {
    const answered = await answer(status, post(`${before}/key/${key}${after}`, { input_data }));
    expect(JSON.stringify(answered)).not.toContain(key.slice(0, 8));
  }
});

test('refuses what it cannot read', async () => {
  const path = pathOf(await makeSuite());
  const multipart = (type: string, body: string) =>
    http('POST', path, { body, headers: { 'content-type': `multipart/form-data${type}` } });
  await failure(400, post(path, {}), "'input_data' or 'file'");
  await failure(400, post(path, { input_data, file: input_data }), 'more than one');
  await failure(400, post(path, { input_data, merge: 'constructor' }), 'reject, replace, append');
  await failure(400, post(path, { input_data, select_machine: 'split' }), 'identifies one machine');
  await failure(400, http('POST', path, { body: 'input_data=%22gr%F6sse%22' }), 'UTF-8');
  await failure(400, http('POST', path, { body: `input_data=${input_data}` }), 'URL-encode');
  await failure(400, upload(path, Buffer.from(input_data, 'latin1')), 'UTF-8');
  await failure(400, multipart('', 'x'), 'multipart');
  for (const body of [
    '',
    'x',
    '--b\r\nContent-Disp',
    '--b\r\nContent-Disposition: form-data; name="file"\r\n\r\n{',
    '--b\r\n\r\nx',
    '--b\r\nContent-Disp\r\n--b--\r\n',
  ])
    await failure(400, multipart('; boundary=b', body), 'form');
  await failure(404, post('/v4/absent/submitRun', { input_data }), 'absent');
  await failure(405, http('GET', path), 'POST');
});

test('has limits', async () => {
  const path = pathOf(await makeSuite());
  const bomb = Buffer.concat(Array(129).fill(gzipSync(Buffer.alloc(2 ** 20, ' '))));
  await failure(413, upload(path, bomb), '128 MiB');
  await failure(413, http('POST', path, { body: '&'.repeat(2000) }), '1000 fields');
  const fields = Object.fromEntries(Array.from({ length: 1001 }, (_, i) => [`f${i}`, 'x']));
  await failure(413, upload(path, Buffer.from(input_data), fields), '1000 fields');
});

test('checks the key before it reads the body', async () => {
  for (const [query, status] of [
    ['', 401],
    ['?token=wrong', 401],
    [`?token=${await makeToken('read')}`, 403],
  ] as const) {
    const pending = openRequest('POST', `/submitRun${query}`, {
      token: null,
      headers: { 'content-length': '100' },
    });
    pending.flushHeaders();
    expect(await responseTo(pending)).toMatchObject({ status, json: { success: false } });
  }
});
