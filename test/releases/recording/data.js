// What a release is made to store: something of every kind, in every state.
import { Buffer } from 'node:buffer';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { deflateSync } from 'node:zlib';

const ODD_TEXT = 'naïve "quoted" \\N\ttab\nline 日本 🚀';

/** In suite `app`, each of these tests has the size 100, but 120 from its first order here up to its second. */
const RAISED = {
  detected: [11],
  staged: [12],
  active: [13],
  not_to_be_fixed: [14],
  ignored: [15],
  fixed: [16],
  merged: [17],
  'marked-fixed-by-hand': [18],
  'recovered-untouched': [19, 31],
  'recovered-while-active': [20, 32],
  'recovered-and-reopened': [21, 33],
  'recovered-and-edited': [22, 34],
  steady: [Infinity],
};

const suiteOf = (name, runFields) => ({
  format_version: '2',
  name,
  metrics: [
    {
      name: 'time',
      display_name: 'Time',
      unit: 'seconds',
      unit_abbrev: 's',
      status_field: 'status',
      min_change: 0.02,
    },
    { name: 'status', type: 'Status' },
    { name: 'size', aliases: ['bytes'] },
    { name: 'score', bigger_is_better: true, detect: false },
    { name: 'hash', type: 'Hash' },
  ],
  run_fields: runFields ?? [{ name: 'rev', order: true }, { name: 'note' }],
  machine_fields: [{ name: 'os' }],
});

const reportOf = (machine, run, tests, hour = 0) => ({
  format_version: '2',
  machine: { name: machine, os: 'linux' },
  run: { start_time: new Date(Date.UTC(2026, 0, 1, hour, 0, 0, 123)).toISOString(), ...run },
  tests,
});

/** Gives what a client would have kept: the keys' tokens, and a submission that it may send again. */
export async function fill(call, lntq) {
  await fillApp(call);
  await fillOrders(call);
  const submission = await fillNts(call, await makeProfiles(lntq));

  const tokens = {};
  for (const name of ['read', 'submit', 'triage', 'manage', 'admin', 'revoked'])
    tokens[name] = (
      await call('POST', '/admin/api-keys', { name, scope: name === 'revoked' ? 'admin' : name })
    ).key;
  await call('GET', '/app/machines', undefined, { authorization: `Bearer ${tokens.read}` });
  await call('DELETE', `/admin/api-keys/${tokens.revoked.slice(0, 8)}`);

  await call('POST', '/test-suites', suiteOf('queued'));
  for (const suite of ['app', 'commits', 'pairs', 'nts']) await examined(call, suite);
  return { tokens, submission };
}

/** For a server that runs no jobs, so that a step in suite `queued` is still to be examined. */
export async function leaveWork(call) {
  for (let rev = 0; rev < 14; rev++)
    await call(
      'POST',
      '/queued/runs',
      reportOf('x86', { rev }, [{ name: 'late', size: rev < 12 ? 100 : 120 }], rev),
    );
}

async function examined(call, suite) {
  while ((await call('GET', `/${suite}/analysis`)).pending > 0) await sleep(20);
}

async function fillApp(call) {
  await call('POST', '/test-suites', suiteOf('app'));
  async function submit(from, to) {
    for (let rev = from; rev < to; rev++) {
      const time = [0, 1, 2].map((i) => (rev < 24 ? 1 : 1.3) + Math.sin(7 * rev + i) / 200);
      const noisy = { name: 'noisy', time, status: [0, rev % 9 === 4 ? 1 : 0, 0], hash: `h${rev}` };
      const sizes = Object.entries(RAISED).map(([name, [start, end = Infinity]]) => ({
        name,
        size: rev >= start && rev < end ? 120 : 100,
      }));
      const better = ['improved', 'improved-and-ignored'].map((name) => ({
        name,
        size: rev < 25 ? 100 : 80,
      }));
      await call('POST', '/app/runs', reportOf('x86', { rev }, [noisy, ...sizes, ...better], rev));
      await call('POST', '/app/runs', reportOf('arm', { rev }, [noisy], rev));
      await examined(call, 'app');
    }
  }
  const firstOf = async (list, test) => (await call('GET', `/app/${list}?test=${test}`)).items[0].uuid;
  const edit = async (test, body) =>
    call('PATCH', `/app/regressions/${await firstOf('regressions', test)}`, body);

  await submit(0, 30);
  for (const state of ['staged', 'active', 'not_to_be_fixed', 'ignored', 'fixed'])
    await edit(state, { state });
  await edit('marked-fixed-by-hand', { state: 'detected_fixed' });
  await edit('recovered-while-active', { state: 'active', bug: 'https://bugs.example/1' });
  await call('POST', `/app/regressions/${await firstOf('regressions', 'active')}/merge`, {
    source_regression_uuids: [await firstOf('regressions', 'merged')],
  });
  await call('POST', `/app/field-changes/${await firstOf('field-changes', 'improved-and-ignored')}/ignore`);
  await submit(30, 42);
  await edit('recovered-and-reopened', { state: 'active' });
  await edit('recovered-and-edited', { title: 'Seen, and gone again' });

  const [run] = (await call('GET', '/app/runs?machine=x86&order=6')).items;
  const byHand = (end, more) =>
    call('POST', '/app/field-changes', {
      ...{ machine: 'x86', test: 'steady', metric: 'size', old_value: 100, new_value: 100.5 },
      ...{ start_order: String(end - 1), end_order: String(end), ...more },
    });
  await byHand(3);
  const { uuid } = await byHand(6, { run_uuid: run.uuid });
  await call('POST', '/app/regressions', { field_change_uuids: [uuid], title: ODD_TEXT, state: 'active' });
  await call('PATCH', '/app/orders/10', { tag: 'v1.0' });
  await call('POST', '/app/machines', { name: 'idle', info: { os: ODD_TEXT } });
}

async function fillOrders(call) {
  const tests = [{ name: 't', score: 2.5 }];
  await call('POST', '/test-suites', suiteOf('commits', [{ name: 'rev', order: true, sort: 'arrival' }]));
  for (const [rev, position] of [['c0ffee1', 30], ['abcdef2', 10], ['1234567'], ['beefed3', 20]])
    await call('POST', '/commits/runs', reportOf('x86', { rev, order_position: position }, tests));
  await call('POST', '/commits/orders', { rev: 'facade4', tag: 'no-runs', order_position: 15 });

  await call(
    'POST',
    '/test-suites',
    suiteOf(
      'pairs',
      ['rev', 'lib'].map((name) => ({ name, order: true })),
    ),
  );
  for (const [rev, lib] of [
    ['1.10', '2'],
    ['1.9', '7'],
    ['1.10', '1'],
  ])
    await call('POST', '/pairs/runs', reportOf('x86', { rev, lib }, tests));
}

/** One profile in both versions of the format, in base64. */
async function makeProfiles(lntq) {
  const cycles = (count) => `(Vcycles\nF${count}\nd`;
  const code = `((${cycles(75)}I4096\nVadd x0, x0, x1\nl(${cycles(25)}I4100\nVret\nll`;
  const functions = `(Vmain\n(Vcounters\n${cycles(100)}Vdata\n${code}dd`;
  const folder = mkdtempSync(join(tmpdir(), 'lntq-profile-'));
  const files = ['1', '2'].map((name) => join(folder, name));
  writeFileSync(
    files[0],
    deflateSync(
      Buffer.from(`(Vcounters\n${cycles(5000)}Vdisassembly-format\nVraw\nVfunctions\n${functions}d.`),
    ),
  );
  await lntq('profile', 'upgrade', ...files);
  const profiles = files.map((file) => readFileSync(file, 'base64'));
  rmSync(folder, { recursive: true });
  return profiles;
}

async function fillNts(call, [oldProfile, profile]) {
  const at = (revision, tests) =>
    reportOf('board/1 ü', { llvm_project_revision: revision, flags: ODD_TEXT }, tests);
  const report = at('100', [
    { name: 'dir/profiled', execution_time: [1.5, 0.1 + 0.2], hash: 'ab', profile },
    { name: 'old-profile', compile_time: 1e-300, profile: oldProfile },
    { name: 'failed', execution_time: [2, 3], execution_status: 'FAIL' },
    { name: 'gaps', score: [5, null, 'NaN', -7], mem_bytes: 2 ** 53 },
    { name: ODD_TEXT },
  ]);
  const key = 'sent-before-the-upgrade';
  const answer = await call('POST', '/nts/runs', report, { 'idempotency-key': key });
  await call(
    'POST',
    '/nts/runs?on_existing_run=create',
    at('100', [{ name: 'dir/profiled', execution_time: 1.4, profile }]),
  );
  await call('POST', '/nts/runs?detect=false', at('101', [{ name: 'failed', execution_time: 2 }]));
  await call('POST', '/nts/runs', at('102', []));
  const { run_uuid: gone } = await call('POST', '/nts/runs', at('103', [{ name: 'deleted', score: 1 }]));
  await call('DELETE', `/nts/runs/${gone}`);
  return { path: '/nts/runs', key, report, answer };
}
