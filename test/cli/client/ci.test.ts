import { readFileSync } from 'node:fs';
import { execFileSync } from 'node:child_process';
import { beforeAll, describe, expect, test } from '@jest/globals';
import { answer, rest, shared } from '../../support/client.js';
import { makeSuite, makeToken, range, report, type TestSuite } from '../../support/suite.js';
import { checkOut, makeRepository, pullRequest, type Repository } from './repositories.js';
import { fileOf, lntq, mockServer } from './support.js';

const NASTY = '@all #1 ##[error] <b>|](x)\n/merge';
const SETTINGS = { main_branch: 'main', repository: 'https://github.com/o/r' };

// The machine has measured the first 14 commits. `sort` got faster at 12, and 11 has a gap. Another job has scores.
const origin = makeRepository();
const main = [origin.commit('Change 0')];
for (const i of range(15)) main.push(origin.commitOn('main', `Change ${i + 1}`, main[i]!));
const topic = origin.commitOn('topic', 'Try <b>this</b>', main[11]!);
const accepting = origin.commitOn(
  'accepting',
  'Check bounds\n\nLntq-Accept: pars*\nLntq-Accept: sort',
  topic,
);
const merge = origin.commitOn('refs/pull/7/merge', 'Merge', main[15]!, topic);

const clones = new Map<string, Repository>();
function at(commit: string) {
  if (!clones.has(commit)) clones.set(commit, checkOut(origin, commit, 'refs/job'));
  return clones.get(commit)!;
}

let suite: TestSuite;

beforeAll(async () => {
  suite = await makeSuite(SETTINGS);
  for (const [i, hash] of main.slice(0, 14).entries()) {
    const tests = [
      { name: 'parse', time: 1000, size: 500 },
      { name: 'sort', time: i < 12 ? 4000 : 2000 },
      ...(i === 11 ? [] : [{ name: NASTY, time: 3000 }]),
    ];
    const run = { order_position: i + 1 };
    await suite.submit(report(hash, tests, { run }), '?detect=false');
    if (i === 11)
      await suite.submit(report(hash, [{ name: 'game', score: 9 }]), '?detect=false&on_existing_run=create');
  }
  await suite.submit(report(main[13], undefined, { machine: 'late' }), '?detect=false');
  // On this one, the size job has run at the merge base, and the timing job has not yet.
  const timings = ['parse', 'sort'].map((name) => ({ name, time: 1000 }));
  await suite.submit(report(main[10], timings, { machine: 'busy' }), '?detect=false');
  await suite.submit(report(main[11], [{ name: 'parse', size: 1 }], { machine: 'busy' }), '?detect=false');
});

function results(times: Record<string, number>, size: number | null = 500) {
  const tests = Object.entries(times).map(([name, time]) => ({
    name,
    time,
    size: name === 'parse' ? size : null,
  }));
  return fileOf(report(undefined, tests));
}
const SAME = { parse: 1000, sort: 4000 };

function run(command: string, { env }: Repository, args: string[], variables = {}, { name } = suite) {
  return lntq([command, `${shared.url}/api/v5/${name}`, '--retries', '0', ...args], {
    env: { LNTQ_TOKEN: shared.adminToken, ...env, ...variables },
  });
}

const printed = (status: number, stdout: RegExp, stderr = /(?:)/) => ({
  status,
  stdout: expect.stringMatching(stdout),
  stderr: expect.stringMatching(stderr),
});

describe('ci', () => {
  test('judges a branch by its merge base, stores it there, and does not meet itself in a re-run', async () => {
    const variables = { GITHUB_REF: 'refs/heads/topic', GITHUB_STEP_SUMMARY: fileOf('Earlier\n') };
    const slow = results({ ...SAME, [NASTY]: 6000 });
    const first = await run('ci', at(topic), [slow], variables);
    expect(first).toEqual(printed(1, /Failed: 1 regression, 0 newly failing tests, 0 missing tests\n$/));
    expect(first.stdout).not.toMatch(/##\[|^\//m);
    expect(await suite.get(`/orders/${topic}`)).toMatchObject({
      commit: { branch: 'topic', subject: 'Try <b>this</b>', author: 'T' },
    });

    const summary = readFileSync(variables.GITHUB_STEP_SUMMARY, 'utf8');
    expect(summary).toMatch(/^Earlier\n\n### .*\n\n\*\*Failed: .*would have missed.*stored on the branch/s);
    expect(summary).toContain(`(https://github.com/o/r/commit/${main[11]!})`);
    expect(summary).toContain(`order <code>${main[10]!.slice(0, 10)}</code> stands in`);
    expect(summary).not.toMatch(/@|<b>|##\[|^\//m);
    const graph = new URL(/^\| regressed .*\]\(([^()|]+)\) \|$/m.exec(summary)![1]!);
    expect(Object.fromEntries(graph.searchParams)).toMatchObject({ shown: `${NASTY}::m1`, branch: 'topic' });

    const again = await run('ci', at(topic), [slow, '--merge', 'reject', '--format', 'json'], variables);
    expect(again).toMatchObject({ status: 1, stderr: expect.stringContaining('Storing the results failed') });
    expect(JSON.parse(again.stdout)).toMatchObject({ baseline_order: main[11], lag: 0, branch: 'topic' });
    expect((await run('check', at(topic), [slow])).status).toBe(1);
  });

  test("deepens a fork's merge commit, names the lag, comments, and stores nothing with a read key", async () => {
    const github = await mockServer((response, { method }) => response.end(method === 'GET' ? '[]' : '{}'));
    const exit = await run(
      'ci',
      checkOut(origin, merge, 'refs/remotes/pull/7/merge', 1),
      [results({ parse: 1000, sort: 2000, [NASTY]: 3000 }), '--fail-on', 'inconclusive'],
      {
        ...pullRequest(merge, topic, { name: 'main', owner: 'them' }),
        LNTQ_TOKEN: await makeToken('read'),
        GITHUB_TOKEN: 'stand-in',
        GITHUB_API_URL: github.url,
      },
    );
    expect(exit).toEqual(printed(0, /them:main, merged into .*2 commits behind.*Passed/s, /may not submit/));
    expect(String(github.seen.at(-1)!.body)).toMatch(/Passed.*2 commits behind.*Nothing was stored/);
  });

  test("fails on a missing test or metric, but not on another shard's or another job's", async () => {
    const variables = { LNTQ_TOKEN: await makeToken('read') };
    const [test, metric, shard, empty, busy] = await Promise.all(
      [
        [results({ parse: 1000 })],
        [results(SAME, null)],
        [results({ sort: 4000 }), '--shard', 'sorting'],
        [results({})],
        [results({ parse: 1000 }, null), '--machine', 'busy'],
      ].map((args) => run('ci', at(topic), args, variables)),
    );
    expect(test).toEqual(printed(1, /missing 1 test that the baseline has: sort\..* 1 missing test\n$/s));
    expect(metric).toEqual(printed(1, /^size: .*removed.*parse.* 1 missing test\n$/ms));
    expect(shard).toEqual(
      printed(0, /missing 1 test that the baseline has: parse\..*Passed.*did not judge/s),
    );
    expect(empty).toEqual(printed(1, / 3 missing tests\n$/));
    expect(busy).toEqual(printed(1, /1 commit behind.* 1 missing test\n$/s));
  });

  test('misses no archived test, and knows a job by the old names of its tests', async () => {
    const own = await makeSuite(SETTINGS);
    const tests = [
      { name: 'parse', time: 1000, size: 500 },
      { name: 'sort', time: 4000 },
    ];
    await own.submit(report(main[11], tests), '?detect=false');
    await answer(200, own.call('PATCH', '/tests/parse', { name: 'read' }));
    await answer(200, own.call('PATCH', '/tests/sort', { archived: true }));
    const variables = { LNTQ_TOKEN: await makeToken('read') };
    const [whole, noSize] = await Promise.all(
      [500, null].map((size) => run('ci', at(topic), [results({ parse: 1000 }, size)], variables, own)),
    );
    expect(whole).toEqual(printed(0, /^unchanged .* read$/m));
    expect(whole!.stdout).not.toContain('sort');
    expect(noSize).toEqual(printed(1, /^size: .*removed.*read.* 1 missing test\n$/ms));
  });

  test("a shard answers for the tests of its own run, and a bad file's fault is in the report", async () => {
    const own = await makeSuite(SETTINGS);
    for (const names of [['a1', 'a2'], ['b1']])
      await own.submit(
        report(
          main[11],
          names.map((name) => ({ name, time: 1 })),
        ),
        '?on_existing_run=update',
      );
    const variables = { LNTQ_TOKEN: await makeToken('read'), GITHUB_STEP_SUMMARY: fileOf('') };
    const [crashed, whole] = await Promise.all(
      ['a1.time 1', 'b1.time 1', 'b1.time one'].map((text) =>
        run(
          'ci',
          at(topic),
          [fileOf(text), '--machine', 'm1', '--shard', 'x', '--fail-on', 'removed'],
          variables,
          own,
        ),
      ),
    );
    expect(crashed).toEqual(printed(1, /missing 1 test that the baseline has: a2\./));
    expect(whole).toEqual(printed(0, /^(?!.*missing 1)/s));
    expect(readFileSync(variables.GITHUB_STEP_SUMMARY, 'utf8')).toMatch(
      /No verdict.*\n\n.*one.*Nothing was compared/,
    );
  });

  test("a stacked pull request is not held against its target's merge with a newer main", async () => {
    const own = await makeSuite(SETTINGS);
    for (const [i, hash] of main.slice(0, 12).entries())
      await own.submit(
        report(hash, [{ name: 't', time: 1000 }], { run: { order_position: i } }),
        '?detect=false',
      );
    const slow = fileOf(report(undefined, [{ name: 't', time: 2000 }]));
    await run('ci', checkOut(origin, merge, 'refs/job'), [slow], pullRequest(merge, topic), own);
    const stacked = origin.commitOn('stacked', 'More', topic);
    const exit = await run('ci', at(stacked), [slow, '--base', 'topic'], {}, own);
    expect(exit).toEqual(printed(1, /merge with commits that this branch lacks.*Failed: 1 regression/s));
  });

  test('passes what a commit accepts, and still shows it', async () => {
    const failing = fileOf(report(undefined, [{ name: 'parser', status: 1 }]));
    const [accepted, other] = await Promise.all([
      run('ci', at(accepting), [results({ parse: 2000 }), failing]),
      run('ci', at(accepting), [results({ parse: 2000, [NASTY]: 6000 }), '--merge', 'append']),
    ]);
    expect(accepted).toEqual(
      printed(0, /regressed \(accepted\).*failed \(accepted\).*removed \(accepted\).*Passed.* 3 accepted/s),
    );
    expect(other).toEqual(printed(1, /Failed: 1 regression/));
  });

  test('passes a machine with no history, but not one whose history is elsewhere', async () => {
    const variables = { GITHUB_STEP_SUMMARY: fileOf('') };
    const [fresh, late, other] = await Promise.all([
      run('ci', at(topic), [results(SAME), '--machine', 'fresh']),
      run('ci', at(topic), [results(SAME), '--machine', 'late'], variables),
      run('ci', at(topic), [results(SAME), '--order', main[15]!]),
    ]);
    expect(fresh).toEqual(printed(0, /nothing to compare with yet.* also has busy, late, m1/));
    expect(late).toEqual(printed(2, /^$/, /no run at the merge base.*Rebase/));
    expect(readFileSync(variables.GITHUB_STEP_SUMMARY, 'utf8')).toMatch(/No verdict.*merge base/s);
    expect(other).toEqual(printed(2, /^$/, /another commit than HEAD/));
  });

  test('submits on the main line, where it needs a key that may', async () => {
    const own = await makeSuite(SETTINGS);
    const shallow = checkOut(origin, main[15]!, 'refs/remotes/origin/main', 1);
    expect(await run('ci', shallow, [results(SAME)], {}, own)).toEqual(printed(0, /on the main line/));
    const [{ uuid }] = await own.all('/runs');
    expect((await own.get(`/runs/${uuid}/report`)).run).toMatchObject({ rev: main[15], order_position: 16 });
    const reader = { LNTQ_TOKEN: await makeToken('read') };
    expect(await run('ci', shallow, [results(SAME)], reader, own)).toEqual(printed(2, /^$/, /403/));
  });
});

test('with no main_branch, ci refuses and submit warns, with a command that sets it', async () => {
  const bare = await makeSuite();
  const repository = makeRepository('master');
  repository.commit('Root');
  repository.git('checkout', '-b', 'topic');
  const head = repository.commit('Off');
  repository.git('remote', 'add', 'origin', 'https://me:hidden@example.com/o/r.git');
  const [ci, submit] = await Promise.all(
    ['ci', 'submit'].map((command) => run(command, repository, [results(SAME)], {}, bare)),
  );
  expect([ci!.status, submit!.status]).toEqual([2, 0]);
  expect(await bare.all('/orders')).toMatchObject([{ fields: { rev: head }, commit: { branch: null } }]);
  const command = /^curl .*/m.exec(ci!.stderr)![0];
  expect(submit!.stderr).toContain(command);
  execFileSync('sh', ['-c', command], {
    env: { ...process.env, LNTQ_TOKEN: shared.adminToken, no_proxy: '*' },
    stdio: 'pipe',
  });
  expect((await answer(200, rest('GET', `/test-suites/${bare.name}`))).schema).toMatchObject({
    main_branch: 'master',
    repository: 'https://example.com/o/r',
  });
});

describe('submit', () => {
  test('describes the commit that an order names, and no other', async () => {
    const own = await makeSuite(SETTINGS);
    const files = [
      { ...report(topic), commit: { branch: 'main', subject: 'Its own' } },
      report(main[3]),
      report('77'),
    ].map((document) => fileOf(document));
    const exit = await run('submit', at(topic), files, {}, own);
    expect(exit).toEqual(printed(0, /runs/, /order '77' is no commit of this clone/));
    const commits = [topic, main[3]!, '77'].map(async (value) => (await own.get(`/orders/${value}`)).commit);
    expect(await Promise.all(commits)).toMatchObject([
      { branch: `detached/${topic}`, subject: 'Its own', author: 'T' },
      { branch: null, subject: 'Change 3' },
      { branch: null, subject: null },
    ]);
    const stray = await run('submit', at(topic), [files[2]!, '--branch', 'topic'], {}, own);
    expect(stray).toEqual(printed(1, /^$/, /'77' is on the main line/));
    const noClone = { GIT_DIR: 'none', ...pullRequest(merge, topic) };
    await run('submit', at(topic), [fileOf(report('78'))], noClone, own);
    expect((await own.get('/orders/78')).commit).toMatchObject({ branch: 'topic', subject: null });
  });

  test('a force-push takes the old commits out of the view', async () => {
    const own = await makeSuite(SETTINGS);
    const rewritten = origin.commitOn('rewritten', 'Try again', main[11]!);
    for (const commit of [main[11]!, topic])
      await own.submit(report(commit, undefined, { run: { order_position: 12 } }));
    await answer(200, own.call('POST', `/orders/${topic}/move`, { branch: 'topic' }));
    await run('submit', at(rewritten), [results(SAME), '--branch', 'topic'], {}, own);
    expect((await own.all('/orders?branch=topic')).map(({ fields }) => fields.rev)).toEqual([
      main[11],
      rewritten,
    ]);
  });
});

describe('check', () => {
  test('on the main line compares with the commit before, and never with its own results', async () => {
    const faster = results({ sort: 2000 });
    const exit = await run('check', at(main[12]!), [faster]);
    expect(exit).toEqual(printed(0, /improved.*missing 1 test that the baseline has: parse\./s));
    const alone = await run('check', at(main[13]!), [fileOf('t.time 1'), '--machine', 'late']);
    expect(alone).toEqual(printed(2, /^$/, /has measured only HEAD/));
  });

  test('takes a git ref, fails on what it is told to, and goes by the last order in a strange history', async () => {
    const strange = makeRepository();
    strange.commit('Root');
    strange.commit('Unknown');
    const [ref, base, removed, last] = await Promise.all([
      run('check', at(topic), [results(SAME), '--baseline', 'main']),
      run('check', at(topic), [results(SAME), '--base', 'absent']),
      run('check', at(topic), [results({ parse: 1000 }), '--fail-on', 'removed,inconclusive']),
      run('check', strange, [results({ sort: 2000 })]),
    ]);
    expect(ref).toEqual(printed(1, /2 commits behind.*1 regression/s));
    expect(base).toEqual(printed(2, /^$/, /no merge base with 'absent'/));
    expect(removed).toEqual(printed(1, /1 missing test, 0 inconclusive results\n$/));
    expect(last).toEqual(printed(0, new RegExp(`^Baseline: m1 at ${main[13]!}`), /no ancestor of HEAD/));
  });
});
