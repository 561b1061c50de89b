import { expect, test } from '@jest/globals';
import { graphql } from '../../generated/gql.js';
import { answer, query } from '../../support/client.js';
import { submitHistory } from '../../support/history.js';
import { makeSuite, report } from '../../support/suite.js';

test.each(['true', 'false'])(
  'a series has the median of the passing samples, with detect=%s',
  async (detect) => {
    const suite = await makeSuite();
    const submit = (rev, tests, commit?) =>
      suite.submit(
        { ...report(rev, tests, { machine: 'm' }), commit },
        `?on_existing_run=create&detect=${detect}`,
      );
    await submit('10', [
      { name: 'x', time: [1, 9, 2, 500], status: [0, 0, 0, 1] },
      { name: 'y', time: 500, status: 1 },
    ]);
    await submit('9', [{ name: 'x', time: [1, 2] }]);
    await submit('9', [
      { name: 'x', time: 8 },
      { name: 'y', time: 0 },
    ]);
    await submit('11', [{ name: 'x', time: 7 }], { branch: 'topic' });
    await suite.examined();

    const path = '/series?metric=time&machine=m&test=y&test=unknown&test=x&limit=1';
    const rows = async (more = '') =>
      (await suite.all(path + more)).map(({ order, values }) => [order.rev, ...values]);
    const [nine, ten] = [
      ['9', 0, null, 2],
      ['10', null, null, 2],
    ];
    expect(await rows()).toEqual([nine, ten]);
    expect(await rows('&sort=-order')).toEqual([ten, nine]);
    expect(await rows('&branch=topic&after_order=9')).toEqual([ten, ['11', null, null, 7]]);
    await answer(404, suite.call('GET', '/series?metric=time&machine=other&test=x'));
    await answer(400, suite.call('GET', '/series?metric=status&machine=m&test=x'));
    await answer(400, suite.call('GET', path + '&test=x'.repeat(100)));

    await submit('10', [{ name: 'x', time: [20, 30] }]);
    const document = graphql(`
      query NewestMedian($suite: String!) {
        suite(name: $suite) {
          series(metric: "time", machine: "m", tests: ["x"], last: 1) {
            totalCount
            nodes {
              values
            }
          }
        }
      }
    `);
    expect((await query(document, { suite: suite.name })).suite!.series).toEqual({
      totalCount: 2,
      nodes: [{ values: [9] }],
    });
  },
);

test("a change's nearby points cover its stretch, and skip the orders that lack its test", async () => {
  const suite = await makeSuite();
  await submitHistory(suite, 1, 10, (order) => [{ name: order === 7 ? 'y' : 'x', time: order }], {
    query: '?detect=false',
  });
  const change = { machine: 'm1', test: 'x', metric: 'time', old_value: 3, new_value: 6 };
  for (const [start_order, end_order] of ['36', '12'])
    await answer(201, suite.call('POST', '/field-changes', { ...change, start_order, end_order }));
  const document = graphql(`
    query Nearby($suite: String!) {
      suite(name: $suite) {
        fieldChanges {
          nodes {
            nearby(count: 2) {
              side
              value
            }
          }
        }
      }
    }
  `);
  const { nodes } = (await query(document, { suite: suite.name })).suite!.fieldChanges;
  expect(nodes.map(({ nearby }) => nearby.map(({ side, value }) => `${side} ${value}`).join())).toEqual([
    'BEFORE 1,AFTER 2,AFTER 3',
    'BEFORE 2,BEFORE 3,WITHIN 4,WITHIN 5,AFTER 6,AFTER 8',
  ]);
});
