import { expect, test } from '@jest/globals';
import { graphql } from '../../generated/gql.js';
import { answer, query, rest } from '../../support/client.js';
import { seeded } from '../../../src/stats/random.js';
import { makeSuite, report } from '../../support/suite.js';
import { changesOf, raised, regressionsOf, spansOf, submitHistory } from '../../support/history.js';

const QUIETLY = { query: '?detect=false' };

async function examineAgain(suite) {
  await answer(202, suite.call('POST', '/analysis'));
  await suite.examined();
}

test('a step becomes a field change with its evidence, in a regression that names it', async () => {
  const [suite, { wobble }] = [await makeSuite(), seeded(1)];
  await submitHistory(suite, 0, 15, (i) => [
    { name: 'slow', time: [wobble(), wobble(), 99].map((factor) => factor * (i < 12 ? 2 : 3)) },
    { name: 'better', score: i < 12 ? 5 : 6 },
    { name: 'failing', time: i < 12 ? 1 : 9, status: i < 12 ? 0 : 1 },
    { name: 'same binary', time: i < 12 ? 1 : 9, hash: 'h' },
  ]);
  expect(await spansOf(suite)).toEqual(['better 11-12 improvement', 'slow 11-12 regression']);
  const document = graphql(`
    query DetectedRegressions($suite: String!) {
      suite(name: $suite) {
        analysis {
          pending
          lastError
        }
        regressions {
          nodes {
            title
            state
            indicators {
              nodes {
                oldValue
                newValue
                run {
                  order {
                    value
                  }
                }
                evidence {
                  method
                  version
                  pointsBefore
                  pointsAfter
                  confidence
                }
              }
            }
          }
        }
      }
    }
  `);
  const evidence = {
    method: 'FAR_STEP',
    version: 2,
    pointsBefore: 12,
    pointsAfter: 3,
    confidence: expect.closeTo(1, 3),
  };
  const indicator = {
    oldValue: expect.closeTo(2, 1),
    newValue: expect.closeTo(3, 1),
    run: { order: { value: '12' } },
    evidence,
  };
  expect((await query(document, { suite: suite.name })).suite).toEqual({
    analysis: { pending: 0, lastError: null },
    regressions: {
      nodes: [
        {
          title: expect.stringMatching(/^time \+(49|50)(\.\d)?% in slow$/),
          state: 'DETECTED',
          indicators: { nodes: [indicator] },
        },
      ],
    },
  });
});

test('changes that one order could have caused share a regression, on any machine', async () => {
  const suite = await makeSuite();
  await submitHistory(suite, 0, 24, (i) => [raised('a', i, 12), raised('b', i, 12), raised('later', i, 18)]);
  await submitHistory(suite, 0, 24, (i) => (i === 11 || i === 12 ? [] : [raised('sparse', i, 12)]), {
    machine: 'm2',
  });
  expect(await regressionsOf(suite)).toEqual(['detected a,b,sparse', 'detected later']);
  await answer(204, suite.call('DELETE', '/machines/m1'));
  expect(await regressionsOf(suite)).toEqual(['detected sparse']);
});

test('a short excursion is withdrawn with its regression, but not from someone who has touched it', async () => {
  const suite = await makeSuite();
  const testsAt = (i) => [
    raised('left alone', i, 10, 14),
    raised('ignored', i, 11, 14),
    raised('edited', i, 12, 14),
  ];
  await submitHistory(suite, 0, 14, testsAt);
  const regressions = await suite.all('/regressions');
  expect(regressions).toHaveLength(3);
  await answer(200, suite.call('PATCH', `/regressions/${regressions[2].uuid}`, { title: 'Mine' }));
  await answer(
    201,
    suite.call(
      'POST',
      `/field-changes/${(await suite.all('/field-changes?status=all&test=ignored'))[0].uuid}/ignore`,
    ),
  );

  await submitHistory(suite, 14, 20, testsAt);
  expect(await spansOf(suite)).toEqual(['edited 11-12 regression', 'ignored 10-11 regression']);
  expect((await suite.all('/regressions')).map(({ title }) => title)).toEqual([
    'size +20% in ignored',
    'Mine',
  ]);
});

test('a regression is marked as fixed when all its series are back, and only once', async () => {
  const suite = await makeSuite();
  const testsAt = (i) => [raised('a', i, 10, 17), raised('b', i, 10, 21)];
  await submitHistory(suite, 0, 21, testsAt);
  const path = `/regressions/${(await suite.all('/regressions'))[0].uuid}`;
  expect(await regressionsOf(suite)).toEqual(['detected a,b']);
  await answer(200, suite.call('PATCH', path, { state: 'active' }));
  await submitHistory(suite, 21, 24, testsAt);
  expect(await regressionsOf(suite)).toEqual(['detected_fixed a,b']);
  await answer(200, suite.call('PATCH', path, { state: 'active' }));
  await submitHistory(suite, 24, 28, () => [
    { name: 'a', size: 80 },
    { name: 'b', size: 80 },
  ]);
  expect(await regressionsOf(suite)).toEqual(['active a,b']);
});

test("a deleted regression is not formed again, and a person's own change is not raised again", async () => {
  const suite = await makeSuite();
  await submitHistory(suite, 0, 16, (i) => [raised('a', i, 12), raised('own', i, 12)], QUIETLY);
  expect(await changesOf(suite)).toEqual([]);
  const own = {
    machine: 'm1',
    test: 'own',
    metric: 'size',
    old_value: 1,
    new_value: 2,
    start_order: '10',
    end_order: '13',
  };
  const recorded = await answer(201, suite.call('POST', '/field-changes', own));
  await examineAgain(suite);
  expect(await regressionsOf(suite)).toEqual(['detected a']);

  await answer(204, suite.call('DELETE', `/regressions/${(await suite.all('/regressions'))[0].uuid}`));
  await submitHistory(suite, 16, 18, (i) => [raised('a', i, 12), raised('own', i, 12)]);
  await examineAgain(suite);
  expect(await regressionsOf(suite)).toEqual([]);
  expect(await changesOf(suite)).toEqual([expect.objectContaining({ test: 'a' }), recorded]);
});

test('a change follows a back-filled, replaced, moved or deleted order, in place', async () => {
  const suite = await makeSuite();
  const submit = (order, size) =>
    suite.submit(report(order, [{ name: 't', size }]), '?on_existing_run=replace');
  const seen = async () => {
    await suite.examined();
    return (await changesOf(suite)).map((change) => [
      change.uuid,
      change.start_order,
      change.end_order,
      change.run_uuid,
    ]);
  };
  const runs: string[] = [];
  for (let i = 0; i < 16; i++) runs.push(await submit(i * 10, i < 12 ? 100 : 120));
  const [[uuid]] = await seen();

  const backFilled = await submit(115, 120);
  expect(await seen()).toEqual([[uuid, '110', '115', backFilled]]);
  await submit(115, 100);
  expect(await seen()).toEqual([[uuid, '115', '120', runs[12]]]);
  await answer(200, suite.call('PATCH', '/orders/115', { order_position: 5 }));
  expect(await seen()).toEqual([[uuid, '110', '120', runs[12]]]);
  expect(await regressionsOf(suite)).toEqual(['detected t']);
  for (const run of runs.slice(12)) await answer(204, suite.call('DELETE', `/runs/${run}`));
  expect([await seen(), await regressionsOf(suite)]).toEqual([[], []]);
});

test('a back-log of several windows is examined in full, and examining it again changes nothing', async () => {
  const [suite, { wobble }] = [await makeSuite(), seeded(2)];
  const steps = [20, 85, 100, 150, 215];
  const testsAt = (i) => [
    ...steps.map((step) => ({ name: `s${step}`, time: wobble() * (i < step ? 1 : 1.1) })),
    { name: 'drift', time: wobble() * 1.002 ** Math.max(0, i - 40) },
  ];
  await submitHistory(suite, 0, 220, testsAt, QUIETLY);
  await examineAgain(suite);
  const changes = await changesOf(suite);
  expect((await spansOf(suite)).slice(1)).toEqual(
    steps.map((step) => `s${step} ${step - 1}-${step} regression`).sort(),
  );
  const drift = changes.find(({ test }) => test === 'drift');
  expect(drift).toMatchObject({ old_value: expect.closeTo(1, 1.5), new_value: expect.closeTo(1.43, 1.5) });
  expect(await regressionsOf(suite)).toHaveLength(6);

  await examineAgain(suite);
  expect(await changesOf(suite)).toEqual(changes);
});

test("a metric's settings hold, and examining again applies new ones", async () => {
  const suite = await makeSuite({ metrics: [{ name: 'size' }, { name: 'off', detect: false }] });
  await submitHistory(suite, 0, 14, (i) => [{ ...raised('t', i, 11), off: i < 11 ? 1 : 2 }]);
  expect(await changesOf(suite)).toMatchObject([{ metric: 'size' }]);
  await answer(
    200,
    rest('PUT', `/test-suites/${suite.name}`, {
      ...suite.definition,
      metrics: [{ name: 'size', min_change: 0.5 }, { name: 'off' }],
    }),
  );
  await query(
    graphql(`
      mutation AnalyseAgain($suite: String!) {
        analyseAgain(input: { suite: $suite }) {
          suite {
            name
          }
        }
      }
    `),
    { suite: suite.name },
  );
  await suite.examined();
  expect(await changesOf(suite)).toMatchObject([{ metric: 'off' }]);
});
