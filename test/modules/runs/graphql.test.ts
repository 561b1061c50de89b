import { beforeAll, describe, expect, test } from '@jest/globals';
import { graphql } from '../../generated/gql.js';
import { graphqlResult, query } from '../../support/client.js';
import { failure } from '../../support/graphql.js';
import { makeSuite, report } from '../../support/suite.js';

const SUBMIT = graphql(`
  mutation SubmitRun($input: SubmitRunInput!) {
    submitRun(input: $input) {
      warnings
      run {
        id
        uuid
        machine {
          name
          info
        }
        order {
          value
        }
      }
    }
  }
`);

const DELETE = graphql(`
  mutation DeleteRun($input: DeleteRunInput!) {
    deleteRun(input: $input) {
      deletedId
    }
  }
`);

const RUN = graphql(`
  query Run($suite: String!, $uuid: String!) {
    suite(name: $suite) {
      run(uuid: $uuid) {
        uuid
        suite {
          name
        }
        machine {
          name
        }
        order {
          value
        }
        startTime
        endTime
        parameters
        report
      }
    }
  }
`);

const RUNS = graphql(`
  query Runs(
    $suite: String!
    $machine: String
    $order: String
    $afterTime: DateTime
    $beforeTime: DateTime
    $sort: RunSort
  ) {
    suite(name: $suite) {
      runs(machine: $machine, order: $order, afterTime: $afterTime, beforeTime: $beforeTime, sort: $sort) {
        totalCount
        nodes {
          uuid
        }
      }
      machine(name: "m1") {
        runs(order: $order, afterTime: $afterTime, beforeTime: $beforeTime, sort: $sort) {
          totalCount
          nodes {
            uuid
          }
        }
      }
      order(value: "9") {
        runs(machine: $machine, afterTime: $afterTime, beforeTime: $beforeTime, sort: $sort) {
          totalCount
          nodes {
            uuid
          }
        }
      }
    }
  }
`);

const SAMPLES = graphql(`
  query Samples($suite: String!, $uuid: String!, $test: String, $hasProfile: Boolean, $metric: String!) {
    suite(name: $suite) {
      run(uuid: $uuid) {
        samples(test: $test, hasProfile: $hasProfile) {
          totalCount
          nodes {
            test {
              name
            }
            run {
              uuid
            }
            repetition
            metrics
            value(metric: $metric)
            hasProfile
          }
        }
      }
    }
  }
`);

const submit = async (suite: string, body: unknown, options = {}) =>
  (await query(SUBMIT, { input: { suite, report: body, ...options } })).submitRun;

const runAt = async (suite: string, uuid: string) => (await query(RUN, { suite, uuid })).suite!.run;

describe('submitRun', () => {
  test('stores a run that comes back whole', async () => {
    const { name: suite } = await makeSuite();
    const body = report('7', [{ name: 't', time: [0.1, 2] }], {
      info: { os: 'linux' },
      run: { end_time: '2026-03-01 14:30:00+02:00', note: 'nightly', jobs: 8 },
    });
    const { run, warnings } = await submit(suite, { ...body, colour: 'red' }, { detect: false });
    expect(run).toMatchObject({ machine: { name: 'm1', info: { os: 'linux' } }, order: { value: '7' } });
    expect(warnings).toEqual([expect.stringContaining('colour')]);

    const stored = (await runAt(suite, run.uuid))!;
    expect(stored).toEqual({
      uuid: run.uuid,
      suite: { name: suite },
      machine: { name: 'm1' },
      order: { value: '7' },
      startTime: '2026-03-01T12:00:00.000Z',
      endTime: '2026-03-01T12:30:00.000Z',
      parameters: { note: 'nightly', jobs: '8' },
      report: expect.objectContaining({ tests: [{ name: 't', time: [0.1, 2] }] }),
    });
    const again = await submit(suite, stored.report, { onExistingRun: 'CREATE' });
    expect(await runAt(suite, again.run.uuid)).toEqual({ ...stored, uuid: again.run.uuid });
  });

  test('rejects or replaces a second run at one order', async () => {
    const { name: suite, all } = await makeSuite();
    const { uuid } = (await submit(suite, report('1'))).run;
    await failure('CONFLICT', graphqlResult(SUBMIT, { input: { suite, report: report('1') } }), uuid);
    const { run } = await submit(suite, report('1'), { onExistingRun: 'REPLACE' });
    expect(run.uuid).not.toBe(uuid);
    expect(await all('/runs')).toMatchObject([{ uuid: run.uuid }]);
  });

  test("rejects or stores a change in the machine's info", async () => {
    const { name: suite } = await makeSuite();
    await submit(suite, report('1', undefined, { info: { os: 'linux' } }));
    const changed = report('2', undefined, { info: { os: 'bsd' } });
    await failure(
      'CONFLICT',
      graphqlResult(SUBMIT, { input: { suite, report: changed } }),
      'os',
      'linux',
      'bsd',
    );
    const { run } = await submit(suite, changed, { onMachineConflict: 'UPDATE' });
    expect(run.machine.info).toEqual({ os: 'bsd' });
  });

  test('gives a repeat with the same idempotency key the first answer', async () => {
    const { name: suite } = await makeSuite();
    const options = { idempotencyKey: 'build 1' };
    const first = await submit(suite, report('1'), options);
    expect(await submit(suite, report('1'), options)).toEqual(first);
    await failure(
      'CONFLICT',
      graphqlResult(SUBMIT, { input: { suite, report: report('2'), ...options } }),
      'build 1',
    );
  });

  test("refuses a bad report with REST's message, and stores nothing", async () => {
    const { name: suite, call, all } = await makeSuite();
    for (const body of [[], {}, report(undefined), report('1', [{ name: 't', time: 'slow' }])]) {
      const { message } = await failure(
        'VALIDATION_ERROR',
        graphqlResult(SUBMIT, { input: { suite, report: body } }),
      );
      expect((await call('POST', '/runs', body)).json.error.message).toBe(message);
    }
    expect(await all('/orders')).toEqual([]);
    await failure(
      'NOT_FOUND',
      graphqlResult(SUBMIT, { input: { suite: 'nowhere', report: report('1') } }),
      'nowhere',
    );
  });
});

test('a run is found and deleted only in its own suite', async () => {
  const { name: suite } = await makeSuite();
  const { id, uuid } = (await submit(suite, report('1'))).run;
  for (const input of [
    { suite: 'nts', uuid },
    { suite, uuid: 'not a UUID' },
  ]) {
    expect(await runAt(input.suite, input.uuid)).toBeNull();
    await failure('NOT_FOUND', graphqlResult(DELETE, { input }), input.uuid);
  }
  expect(await query(DELETE, { input: { suite, uuid } })).toEqual({ deleteRun: { deletedId: id } });
  expect(await runAt(suite, uuid)).toBeNull();
});

describe('the runs of a suite, a machine and an order', () => {
  const RUN_DATA = [
    { machine: 'm1', rev: '10', day: 2 },
    { machine: 'm2', rev: '9', day: 4 },
    { machine: 'm1', rev: '100', day: 1 },
    { machine: 'm1', rev: '9', day: 3 },
  ];
  const uuids: string[] = [];
  let suite: string;

  beforeAll(async () => {
    suite = (await makeSuite()).name;
    for (const { machine, rev, day } of RUN_DATA) {
      const body = report(rev, undefined, { machine, run: { start_time: `2026-03-0${day}T00:00:00Z` } });
      uuids.push((await submit(suite, body)).run.uuid);
    }
  });

  const runs = (indexes: readonly number[]) => ({
    totalCount: indexes.length,
    nodes: indexes.map((i) => ({ uuid: uuids[i] })),
  });

  test.each<[object, number[], number[], number[]]>([
    [{}, [0, 1, 2, 3], [0, 2, 3], [1, 3]],
    [{ sort: 'SUBMISSION_DESC' }, [3, 2, 1, 0], [3, 2, 0], [3, 1]],
    [{ sort: 'START_TIME' }, [2, 0, 3, 1], [2, 0, 3], [3, 1]],
    [{ sort: 'START_TIME_DESC' }, [1, 3, 0, 2], [3, 0, 2], [1, 3]],
    [{ sort: 'ORDER' }, [1, 3, 0, 2], [3, 0, 2], [1, 3]],
    [{ sort: 'ORDER_DESC' }, [2, 0, 3, 1], [2, 0, 3], [3, 1]],
    [{ machine: 'm2' }, [1], [0, 2, 3], [1]],
    [{ order: '10' }, [0], [0], [1, 3]],
    [{ machine: 'unknown', order: 'unknown' }, [], [], []],
    [{ afterTime: '2026-03-01T00:00:00Z', beforeTime: '2026-03-04 00:00:00' }, [0, 3], [0, 3], [3]],
  ])('given %j', async (filter, ofSuite, ofMachine, ofOrder) => {
    expect((await query(RUNS, { suite, ...filter })).suite).toEqual({
      runs: runs(ofSuite),
      machine: { runs: runs(ofMachine) },
      order: { runs: runs(ofOrder) },
    });
  });

  test('refuse a bad time', async () => {
    const { errors } = await graphqlResult(RUNS, { suite, afterTime: 'yesterday' });
    await failure('VALIDATION_ERROR', { errors: errors?.slice(0, 1) }, 'yesterday');
  });
});

test('samples come by test and repetition, with what each measured', async () => {
  const { name: suite } = await makeSuite();
  const tests = [
    { name: 'b', time: [3, 1], size: [5] },
    { name: 'a', hash: 'abc', status: 1 },
  ];
  const { uuid } = (await submit(suite, report('1', tests))).run;
  const samples = async (filter: object) =>
    (await query(SAMPLES, { suite, uuid, metric: 'time', ...filter })).suite!.run!.samples;

  const common = { run: { uuid }, hasProfile: false };
  const nodes = [
    { ...common, test: { name: 'a' }, repetition: 0, metrics: { hash: 'abc', status: 1 }, value: null },
    { ...common, test: { name: 'b' }, repetition: 0, metrics: { time: 3, size: 5 }, value: 3 },
    { ...common, test: { name: 'b' }, repetition: 1, metrics: { time: 1 }, value: 1 },
  ];
  expect(await samples({})).toEqual({ totalCount: 3, nodes });
  expect(await samples({ hasProfile: false, test: 'b' })).toEqual({ totalCount: 2, nodes: nodes.slice(1) });
  expect(await samples({ hasProfile: true })).toEqual({ totalCount: 0, nodes: [] });
  expect(await samples({ test: 'unknown' })).toEqual({ totalCount: 0, nodes: [] });
  expect((await samples({ metric: 'hash' })).nodes.map(({ value }) => value)).toEqual(['abc', null, null]);
  await failure(
    'VALIDATION_ERROR',
    graphqlResult(SAMPLES, { suite, uuid, test: 'a', metric: 'heat' }),
    'heat',
  );
});
