import { existsSync, readdirSync, readFileSync, writeFileSync, mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, test } from '@jest/globals';
import { answer, shared } from '../../support/client.js';
import { spawnCli } from '../../support/server.js';
import { makeSuite, makeToken, range, report } from '../../support/suite.js';
import { makeRepository } from './repositories.js';
import { fileOf, folder, lntq, NO_JOB } from './support.js';

/** Each commit has one file, which is the benchmark's output. */
function historyOf(outputs: string[]) {
  const repository = makeRepository();
  const write = (name: string, text: string) => writeFileSync(join(repository.env.GIT_WORK_TREE, name), text);
  const hashes = outputs.map((output, i) => {
    write('out', `${output}\n`);
    repository.git('add', 'out');
    return repository.commit(`Change <b>${i}`);
  });
  const env = { ...repository.env, TMPDIR: mkdtempSync(join(folder, 't')) };
  const run = (args: string[], more = {}) => lntq(args, { env: { ...env, ...more } });
  const leftovers = () => [
    ...readdirSync(env.TMPDIR),
    ...repository.git('worktree', 'list').split('\n').slice(1),
  ];
  return { ...repository, env, hashes, write, run, leftovers };
}

const CAT = ['--run', 'cat out'];
const JSON_FORMAT = ['--format', 'json'];
const printed = (status: number, stdout: RegExp, stderr = /(?:)/) => ({
  status,
  stdout: expect.stringMatching(stdout),
  stderr: expect.stringMatching(stderr),
});

function isAlive(pid: number) {
  try {
    // One that has ended stays listed until it is waited for.
    return process.kill(pid, 0) && !readFileSync(`/proc/${pid}/stat`, 'utf8').includes(') Z ');
  } catch {
    return false;
  }
}

describe('ab', () => {
  const two = historyOf(['a.exec 1\nb.exec 1\na.rate 5', 'a.exec 1.1\nb.exec 1\na.rate 6']);

  test('measures the working tree with its new files, and leaves it and the index alone', async () => {
    const own = historyOf(['a.exec 1']);
    own.write('out', 'a.exec 1.5\n');
    own.write('new', 'b.size 7\n');
    const status = own.git('status', '--porcelain');
    const exit = await own.run([
      'ab',
      'HEAD',
      '--build',
      'cat out new >all || true',
      '--run',
      'cp all r',
      '--results',
      'r',
      ...JSON_FORMAT,
    ]);
    expect([exit.status, JSON.parse(exit.stdout)]).toMatchObject([
      1,
      {
        passed: false,
        runs: 8,
        baseline_order: own.hashes[0],
        comparisons: [
          {
            metric: 'execution_time',
            items: [{ test: 'a', ratio: 1.5, interval: [1.5, 1.5], status: 'regressed' }],
          },
          { metric: 'code_size', items: [{ test: 'b', status: 'added' }] },
        ],
      },
    ]);
    expect(exit.stderr).toMatch(/Building the working tree/);
    expect([own.git('status', '--porcelain'), own.leftovers()]).toEqual([status, []]);
  });

  test('knows which way is better, says when it could not tell, and refuses a misspelt name', async () => {
    const [rate, short, strict, test, metric] = await Promise.all(
      [
        ['--metric', 'rate', '--bigger-is-better', 'rate'],
        ['--max-runs', '2'],
        ['--max-runs', '2', '--fail-on', 'inconclusive'],
        ['--test', 'c'],
        ['--metric', 'size'],
      ].map((flags) => two.run(['ab', ...two.hashes, ...CAT, ...flags])),
    );
    expect(rate).toEqual(printed(0, /8 times in all.*improved +\+20\.0%.*Passed/s));
    expect(short).toEqual(printed(0, /^Could not tell, being blind/m));
    expect(strict!.status).toBe(1);
    expect(test).toEqual(printed(2, /^$/, /Neither commit measures the test 'c'. They have 'a', 'b'/));
    expect(metric).toEqual(printed(2, /^$/, /the metric 'size'/));
  });

  test('fails a test that has begun to fail, but not one that is flaky on both sides', async () => {
    const own = historyOf(['a.exec 1\nb.exec 1', 'a.exec 1\nb.execution_status 1']);
    const counter = fileOf('');
    const flaky = `echo >>${counter}; echo a.exec 1; echo a.execution_status $(($(wc -l <${counter}) < 3))`;
    const [broken, both] = await Promise.all([
      own.run(['ab', ...own.hashes, ...CAT]),
      own.run(['ab', ...own.hashes, '--run', flaky]),
    ]);
    expect(broken).toEqual(printed(1, /1 newly failing test/));
    expect(both).toEqual(printed(0, /Passed/));
  });

  test('a command that fails, hangs or prints nothing gives the end of its output', async () => {
    const [build, hang, silent, stale, outside] = await Promise.all(
      [
        ['--build', 'seq 100; echo "::error::no such header" >&2; exit 3', ...CAT],
        ['--run', 'echo waiting for a lock; sleep 100', '--max-time', '3s'],
        ['--run', 'echo to the wrong stream >&2'],
        ['--run', 'true', '--results', 'out'],
        [...CAT, '--results', '../x'],
      ].map((flags) => two.run(['ab', ...two.hashes, ...flags])),
    );
    expect(build).toEqual(printed(2, /^$/, /The build of \w+ exited with status 3\n.*\| 100\n/s));
    expect(build!.stderr).toContain('  | ::error::no such header');
    expect(hang).toEqual(printed(2, /^$/, /when --max-time ran out\n +\| waiting for a lock/));
    expect(silent).toEqual(printed(2, /^$/, /printed nothing on standard output\n +\| to the wrong stream/));
    expect(stale).toEqual(printed(2, /^$/, /out: Cannot read it/));
    expect(outside).toEqual(printed(2, /^$/, /inside the checkout/));
    expect(two.leftovers()).toEqual([]);
  });

  test('the commands get no token, and Ctrl-C leaves no worktree and no process', async () => {
    const own = historyOf(['a.exec 1', 'a.exec 2']);
    const [seen, pid] = [fileOf(''), join(folder, 'pid')];
    const secrets = {
      LNTQ_TOKEN: 'secret-one',
      CI_JOB_TOKEN: 'secret-two',
      CLONE_URL: 'https://x:secret-two@host',
      KEPT: 'yes',
    };
    const run = `env >${seen}; trap '' TERM; sleep 100 & echo $! >${pid}.new; mv ${pid}.new ${pid}; wait`;
    const { child, exited } = spawnCli(['ab', ...own.hashes, '--run', run], {
      ...NO_JOB,
      ...own.env,
      ...secrets,
    });
    while (!existsSync(pid) && child.exitCode === null) await setTimeout(50);
    child.kill('SIGINT');
    await exited;
    expect([child.signalCode, own.leftovers(), isAlive(Number(readFileSync(pid, 'utf8')))]).toEqual([
      'SIGINT',
      [],
      false,
    ]);
    expect(readFileSync(seen, 'utf8')).toMatch(/^(?!.*(?:secret-|GIT_DIR)).*KEPT=yes/s);
  });
});

describe('bisect', () => {
  const line = historyOf(
    range(12).map((i) =>
      i === 4 || i === 5 ? 'crash' : `a.time ${i < 8 ? 1 : 2}\nb.time ${i < 5 ? 1 : 1.5}\nc.time 1`,
    ),
  );
  const ends = [line.hashes[0]!, 'main'];

  test('takes the worst test, goes around broken commits, and says when it has no answer', async () => {
    const [worst, range, same, short, swapped] = await Promise.all(
      [
        [...ends, ...JSON_FORMAT],
        [...ends, '--test', 'b', '--format', 'markdown'],
        [...ends, '--test', 'c'],
        [...ends, '--max-runs', '2'],
        ends.toReversed(),
      ].map((args) => line.run(['bisect', ...args, ...CAT])),
    );
    expect([worst!.status, JSON.parse(worst!.stdout)]).toMatchObject([
      0,
      { status: 'found', culprit: line.hashes[8], candidates: [line.hashes[8]], ratio: 2, test: 'a' },
    ]);
    expect(range).toEqual(
      printed(
        1,
        /^\*\*Range: one of 3 commits.*4<\/code> \(broken\).*6<\/code>\n/s,
        /goes around.*\| crash/s,
      ),
    );
    expect(range!.stdout).not.toContain('<b>');
    expect(same).toEqual(printed(1, /^Not reproduced/));
    expect(short).toEqual(printed(1, /^Unknown: the budget ran out/));
    expect(swapped).toEqual(printed(2, /^$/, /give the older commit first/));
    expect(line.leftovers()).toEqual([]);
  });

  test('follows a test that has a value in only some runs', async () => {
    const counter = fileOf('');
    const run = `echo >>${counter}; echo c.time 1; [ $((($(wc -l <${counter}) + 1) / 2 % 3)) = 1 ] || grep '^a' out`;
    const exit = await line.run(['bisect', line.hashes[6]!, 'main', '--test', 'a', '--run', run]);
    expect(exit).toEqual(printed(0, /Change <b>8/));
  });

  test("takes the range, test and metric from a regression's page, and records the answer there", async () => {
    const suite = await makeSuite();
    for (const i of [2, 8, 10])
      await suite.submit(
        report(line.hashes[i], [{ name: 'a', time: i }], { run: { order_position: i } }),
        '?detect=false',
      );
    const change = await answer(
      201,
      suite.call('POST', '/field-changes', {
        ...{ machine: 'm1', test: 'a', metric: 'time', old_value: 1, new_value: 2 },
        ...{ start_order: line.hashes[2], end_order: line.hashes[10] },
      }),
    );
    const { uuid } = await answer(
      201,
      suite.call('POST', '/regressions', { field_change_uuids: [change.uuid] }),
    );
    const address = `${shared.url}/regression?suite=${suite.name}&uuid=${uuid}`;
    const bisect = (token: string, ...ends: string[]) =>
      line.run(['bisect', ...ends, '--regression', address, ...CAT], { LNTQ_TOKEN: token });
    const found = new RegExp(`^Found: .*\\+100\\.0%.*${line.hashes[8]!} Change <b>8`, 's');
    const culprit = async () => (await suite.get(`/regressions/${uuid}`)).culprit;

    expect(await bisect(await makeToken('read'))).toEqual(
      printed(0, found, /was not recorded.*'triage' scope/),
    );
    expect(await bisect(shared.adminToken, line.hashes[2]!, line.hashes[3]!)).toEqual(
      printed(1, /^Not reproduced/),
    );
    expect(await culprit()).toBeNull();
    expect(await bisect(shared.adminToken)).toEqual(printed(0, found, /Recorded the culprit/));
    expect(await culprit()).toBe(line.hashes[8]);
    expect(await suite.all(`/regressions/${uuid}/history`)).toMatchObject([
      { kind: 'opened' },
      { kind: 'note', text: expect.stringContaining('Not reproduced') },
      { kind: 'culprit' },
      { kind: 'note', text: expect.stringContaining('Found') },
    ]);

    // A milder indicator narrows the range to commits after the step.
    const milder = await answer(
      201,
      suite.call('POST', '/field-changes', {
        ...{ machine: 'm1', test: 'a', metric: 'time', old_value: 1, new_value: 1.5 },
        ...{ start_order: line.hashes[8], end_order: line.hashes[10] },
      }),
    );
    await answer(
      201,
      suite.call('POST', `/regressions/${uuid}/indicators`, { field_change_uuid: milder.uuid }),
    );
    expect(await bisect(shared.adminToken)).toEqual(printed(1, /^Not reproduced/));
  });
});

test('ci --run submits on the main line, and measures a branch against its merge base', async () => {
  const suite = await makeSuite({ main_branch: 'main' });
  const own = historyOf(['a.time 1\nb.time 1']);
  const variables = { LNTQ_TOKEN: shared.adminToken, GITHUB_STEP_SUMMARY: fileOf('') };
  const ci = () =>
    own.run(['ci', `${shared.url}/api/v5/${suite.name}`, '--machine', 'm1', ...CAT], variables);
  expect(await ci()).toEqual(printed(0, /on the main line/));

  own.git('checkout', '-b', 'topic');
  own.write('out', 'a.time 1.04\nb.time 2\n');
  const head = own.commit('Slower\n\nLntq-Accept: b', '--all');
  expect(await ci()).toEqual(printed(1, /regressed +\+4\.0%.*Failed: 1 regression.* 1 accepted/s));
  expect(readFileSync(variables.GITHUB_STEP_SUMMARY, 'utf8')).toMatch(/Interval.*stored on the branch/s);
  expect((await suite.all('/orders?branch=topic')).map(({ fields }) => fields.rev)).toEqual([
    own.hashes[0],
    head,
  ]);
});
