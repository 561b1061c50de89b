import { report, type suiteNamed } from './suite.js';

type Suite = ReturnType<typeof suiteNamed>;

/** Submits the orders from `from` up to `to`, and waits until they have been examined. */
export async function submitHistory(
  suite: Suite,
  from: number,
  to: number,
  testsAt: (order: number) => unknown[],
  { machine = 'm1', query = '' } = {},
) {
  for (let order = from; order < to; order++)
    await suite.submit(report(order, testsAt(order), { machine }), query);
  await suite.examined();
}

export const changesOf = (suite: Suite) => suite.all('/field-changes?status=all');

export async function spansOf(suite: Suite) {
  return (await changesOf(suite))
    .map((change) => `${change.test} ${change.start_order}-${change.end_order} ${change.direction}`)
    .sort();
}

/** Each regression's state and its indicators' tests. */
export async function regressionsOf(suite: Suite) {
  const details = await Promise.all(
    (await suite.all('/regressions')).map(({ uuid }) => suite.get(`/regressions/${uuid}`)),
  );
  return details.map(
    ({ state, indicators }) =>
      `${state} ${indicators
        .map(({ test }) => test)
        .sort()
        .join()}`,
  );
}

/** A test whose size is 100, but 120 at the orders from `from` up to `to`. */
export const raised = (name: string, order: number, from: number, to = Infinity) => ({
  name,
  size: order >= from && order < to ? 120 : 100,
});
