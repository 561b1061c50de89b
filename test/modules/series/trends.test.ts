import { expect, test } from '@jest/globals';
import { graphql } from '../../generated/gql.js';
import { answer, query, refusal } from '../../support/client.js';
import { makeSuite, range, report } from '../../support/suite.js';

test('a trend is the geometric mean of the positive passing samples, as they are now', async () => {
  const suite = await makeSuite();
  const submit = (rev, machine, day, tests) =>
    suite.submit(
      report(rev, tests, { machine, run: { start_time: `2026-03-0${day}` } }),
      '?on_existing_run=create',
    );
  await submit('10', 'b', 1, [
    { name: 'x', time: [1, 9, 0, -4] },
    { name: 'y', time: 500, status: 1 },
  ]);
  await submit('9', 'b', 2, [{ name: 'x', time: 5 }]);
  await submit('9', 'a', 3, [{ name: 'x', time: 2 }]);
  await submit('11', 'a', 3, [{ name: 'x', time: 0 }]);
  const trends = async (body = {}) =>
    (await answer(200, suite.call('POST', '/trends', { metric: 'time', ...body }))).items.map(
      ({ machine, order, timestamp, value }) =>
        `${machine} ${order.rev} ${timestamp[9]} ${value.toFixed(6) * 1}`,
    );
  expect(await trends()).toEqual(['a 9 3 2', 'b 9 2 5', 'b 10 1 3']);
  expect(await trends({ machine: ['b'], last_n: 1 })).toEqual(['b 10 1 3']);
  expect(await trends({ after_time: '2026-03-01', before_time: '2026-03-03' })).toEqual(['b 9 2 5']);

  const second = await submit('9', 'a', 4, [{ name: 'y', time: 8 }]);
  expect(await trends({ machine: ['a'] })).toEqual(['a 9 4 4']);
  await answer(204, suite.call('DELETE', `/runs/${second}`));
  const document = graphql(`
    query Trends($suite: String!) {
      suite(name: $suite) {
        trends(metric: "time", machines: ["a"]) {
          machine {
            name
          }
          order {
            value
          }
          value
        }
      }
    }
  `);
  expect((await query(document, { suite: suite.name })).suite!.trends).toEqual([
    { machine: { name: 'a' }, order: { value: '9' }, value: expect.closeTo(2) },
  ]);
});

test('a trend needs a Real metric, known machines and a sensible length', async () => {
  const suite = await makeSuite();
  await refusal(400, suite.call('POST', '/trends', { metric: 'hash' }), 'hash', 'Real');
  await refusal(404, suite.call('POST', '/trends', { metric: 'time', machine: ['zz'] }), 'zz');
  await refusal(400, suite.call('POST', '/trends', { metric: 'time', last_n: 0 }), 'last_n');
});

test.each([1, 600])(
  'a chained trend makes no step where tests come and go, with %i others',
  async (count) => {
    const suite = await makeSuite();
    const others = (time: number) => range(count).map((i) => ({ name: `t${i}`, time }));
    const four = (name: string, time: number, status = 0) =>
      range(4).map((i) => ({ name: name + i, time, status }));
    for (const [order, tests] of [
      [...others(1), ...four('quick', 1e-3)],
      [...others(1), ...four('quick', 1e-3, 1)],
      [...others(2), ...four('new', 50)],
      others(2),
    ].entries())
      await suite.submit(report(order, tests), '?detect=false');
    const document = graphql(`
      query ChainedTrends($suite: String!) {
        suite(name: $suite) {
          trends(metric: "time", chained: true) {
            value
          }
        }
      }
    `);
    const { trends } = (await query(document, { suite: suite.name })).suite!;
    expect(trends).toEqual([1, 1, 2, 2].map((value) => ({ value: expect.closeTo(value, 6) })));
  },
);
