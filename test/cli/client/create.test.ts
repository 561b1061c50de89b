import { expect, test } from '@jest/globals';
import { answer, query, rest, shared } from '../../support/client.js';
import { makeSuite, makeToken, report, suiteNamed, unique } from '../../support/suite.js';
import { expectOneLine } from '../support.js';
import { makeRepository } from './repositories.js';
import { fileOf, lntq } from './support.js';

const GO = 'pkg: p\nBenchmarkA-4 \t 10\t 2000 ns/op\t 64 B/op\n';
const GO_FAILING = `${GO}--- FAIL: BenchmarkB\nFAIL\n`;

const run = (command: string, suite: string, content: string | object, flags: string[] = [], env = {}) =>
  lntq([command, shared.url, fileOf(content), '--suite', suite, '--machine', 'm1', ...flags], {
    env: { LNTQ_TOKEN: shared.adminToken, ...env },
  });

const definitionOf = async (name: string) => (await answer(200, rest('GET', `/test-suites/${name}`))).schema;
const metricsOf = async (name: string) => (await definitionOf(name)).metrics.map(({ name }: any) => name);

test('outside git, --create makes a suite of what is measured, counts orders and points to the graph', async () => {
  const name = unique('s');
  expect(await run('submit', name, GO, ['--create'])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^http\S+\/runs\/\S+\n$/),
    stderr: expect.stringContaining(`${shared.url}/graph?suite=${name}&machine=m1&metric=execution_time\n`),
  });
  expect(await definitionOf(name)).toMatchObject({
    main_branch: null,
    run_fields: [{ name: 'commit', order: true }],
    metrics: [
      { name: 'execution_time', aliases: ['exec'], status_field: 'execution_status' },
      { name: 'execution_status' },
      { name: 'mem_bytes', unit: 'bytes', aliases: ['mem'] },
    ],
  });
  const LNTQ_TOKEN = await makeToken('submit');
  expect(
    (await run('submit', name, 't.exec 1\nt.execution_time 2', ['--create'], { LNTQ_TOKEN })).status,
  ).toBe(0);
  expect(await suiteNamed(name).all('/query?metric=exec&test=t')).toMatchObject([{ value: 1 }, { value: 2 }]);
  expect((await suiteNamed(name).all('/orders')).map(({ fields }) => fields.commit).sort()).toEqual([
    '1',
    '2',
  ]);
  await expectOneLine(
    1,
    run('submit', name, 't.size 1', ['--create', '--order=3'], { LNTQ_TOKEN }),
    'manage',
  );
});

test('shards that create at once all succeed, and keep what the others add', async () => {
  const name = unique('s');
  const shards = ['size', 'compile', 'frames'].map((metric) =>
    run('submit', name, `t.${metric} 1`, ['--create', '--order=1']),
  );
  expect((await Promise.all(shards)).map(({ status }) => status)).toEqual([0, 0, 0]);
  expect(await metricsOf(name)).toEqual(expect.arrayContaining(['code_size', 'compile_time', 'frames']));
  expect(await suiteNamed(name).all('/runs')).toHaveLength(3);
});

test('a refused file creates nothing, and a missing suite names the flag', async () => {
  const name = unique('s');
  await expectOneLine(1, run('submit', name, 't.latency 12ms', ['--create', '--order=1']), '12ms');
  const ofLlvm = report(undefined, [], { run: { llvm_project_revision: '7' } });
  await expectOneLine(1, run('submit', name, ofLlvm, ['--create']), '--order');
  await expectOneLine(1, run('submit', name, GO, ['--order=1']), 'no suite named', '--create');
});

test("without --create a harness's other metrics are skipped, but a failure never becomes a pass", async () => {
  const suite = await makeSuite({ metrics: [{ name: 'execution_time' }] });
  const hyperfine = { results: [{ command: 'c', mean: 1, times: [2, 0.1, 3], exit_codes: [0, 1, 0] }] };
  expect(await run('submit', suite.name, hyperfine, ['--order=1'])).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/'execution_status'.*--create.*\n.*'c' failed/),
  });
  const points = await suite.all('/query?metric=execution_time');
  expect(points.map(({ value }) => value).sort()).toEqual([2, 3]);
  expect(await run('check', suite.name, GO_FAILING)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/'mem_bytes'.*BenchmarkB' failed, so nothing was compared/s),
  });
});

test('ci --create takes the git settings, and judges a branch whose key cannot add a metric', async () => {
  const [name, repository] = [unique('s'), makeRepository('trunk')];
  repository.commit('One');
  const ci = [
    'ci',
    shared.url,
    '-s',
    name,
    '--machine=m1',
    '--create',
    '--run',
    'echo p/BenchmarkA.exec 2e-6',
  ];
  const env = { ...repository.env, LNTQ_TOKEN: shared.adminToken };
  expect(await lntq(ci, { env })).toMatchObject({ status: 0, stdout: expect.stringContaining('main line') });
  expect(await definitionOf(name)).toMatchObject({ main_branch: 'trunk', repository: null });

  repository.git('checkout', '-b', 'topic');
  repository.commit('Two');
  const fork = { ...env, LNTQ_TOKEN: await makeToken('read') };
  expect(await run('ci', name, GO, ['--create'], fork)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/Baseline: m1/),
    stderr: expect.stringMatching(/could not add 'mem_bytes'.*manage/),
  });

  repository.git('remote', 'add', 'origin', 'git@example.invalid:o/r.git');
  const { stderr } = await run('submit', name, GO, ['--create'], env);
  expect(stderr).toContain('&branch=topic');
  expect(await definitionOf(name)).toMatchObject({ repository: 'https://example.invalid/o/r' });
});

test('addMetrics keeps what is there, drops a taken alias and links a new status', async () => {
  const { name } = await makeSuite({ metrics: [{ name: 'size' }, { name: 'load_time', unit: 'ms' }] });
  const metrics = [
    { name: 'load_time', unit: 'seconds' },
    { name: 'code_size', aliases: ['size', 'text'] },
    { name: 'load_status', type: 'Status' },
  ];
  const document =
    'mutation ($input: AddMetricsInput!) { addMetrics(input: $input) { suite { definition } } }';
  const { addMetrics } = await query(document, { input: { suite: name, metrics } });
  expect(addMetrics.suite.definition.metrics).toMatchObject([
    { name: 'size', status_field: null },
    { name: 'load_time', unit: 'ms', status_field: 'load_status' },
    { name: 'code_size', aliases: ['text'] },
    { name: 'load_status' },
  ]);
  await answer(400, rest('POST', `/test-suites/${name}/metrics`, { metrics: [{ name: 'profile' }] }));
  await answer(400, rest('POST', `/test-suites/${name}/metrics`, { metric: [] }));
});
