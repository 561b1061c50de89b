import { ABOUT } from '../../../modules/orders/commit.js';
import { ABOUT_SERIES, listSeries } from '../../../modules/series/series.js';
import { getSuite } from '../../../modules/suites/service.js';
import { getMetric } from '../../../modules/suites/suite.js';
import { getTest } from '../../../modules/tests/service.js';
import { partOf } from '../answer.js';
import { describePoint } from '../describe.js';
import { CURSOR, SUITE, text, tool } from '../tool.js';

export const testHistory = tool({
  name: 'test_history',
  description:
    "How has a test done over time? Gives its median at each of a machine's orders, newest first. Use it to tell a " +
    'step from noise, or to see whether it has recovered. A value is null where the test failed or was not run.',
  input: {
    suite: SUITE,
    test: text("The test's name."),
    machine: text(ABOUT_SERIES.machine),
    metric: text(ABOUT_SERIES.metric),
    after_order: text(ABOUT_SERIES.afterOrder).optional(),
    before_order: text(ABOUT_SERIES.beforeOrder).optional(),
    branch: text(ABOUT.view).optional(),
    cursor: CURSOR,
  },
  async answer({ context }, input) {
    const suite = await getSuite(context, input.suite);
    const list = await listSeries(context, suite, {
      ...input,
      tests: [(await getTest(context, suite, input.test)).name],
      afterOrder: input.after_order,
      beforeOrder: input.before_order,
      isNewestFirst: true,
    });
    const { unit, biggerIsBetter } = getMetric(suite, input.metric);
    const points = await partOf(context, list, describePoint, { tool: 'test_history', arguments: input });
    return { unit, bigger_is_better: biggerIsBetter, points };
  },
});
