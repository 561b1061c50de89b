import { answer, shared } from '../../support/client.js';
import { makeSuite, report } from '../../support/suite.js';

export const UNKNOWN = '3f0e1c52-7a41-4c7e-9d55-0b6a5e2f8c11';

/** A suite with runs of m1 and m2 at orders 1 and 2, and a slowdown on m1 in each of `names`. */
export async function triageSuite(names = ['a', 'b', 'c'], client = shared) {
  const suite = await makeSuite({}, client);
  const tests = names.map((name) => ({ name, time: 1 }));
  await suite.submit(report('1', tests, { machine: 'm2' }));
  await suite.submit(report('1', tests));
  const run = await suite.submit(report('2', tests));
  const body = {
    machine: 'm1',
    test: names[0],
    metric: 'time',
    old_value: 2,
    new_value: 3,
    start_order: '1',
    end_order: '2',
  };

  const record = (fields = {}) => answer(201, suite.call('POST', '/field-changes', { ...body, ...fields }));
  const open = (field_change_uuids: string[], fields = {}) =>
    answer(201, suite.call('POST', '/regressions', { field_change_uuids, ...fields }));
  const changes: string[] = [];
  for (const test of names) changes.push((await record({ test, run_uuid: run })).uuid);
  return { suite, run, body, changes, record, open };
}

export const testsIn = (items: { test: string }[]) => items.map(({ test }) => test);
