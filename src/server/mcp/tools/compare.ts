import { arrayList } from '../../../db/paging/array-list.js';
import { compare, type ComparisonItem } from '../../../modules/comparison/service.js';
import { ABOUT, STATUSES } from '../../../modules/comparison/terms.js';
import { loadOrder } from '../../../modules/orders/service.js';
import * as profiles from '../../../modules/profiles/difference.js';
import { getRun } from '../../../modules/runs/service.js';
import { getSuite } from '../../../modules/suites/service.js';
import { partOf } from '../answer.js';
import { describeOrder, describeProfiles } from '../describe.js';
import { CURSOR, SUITE, text, tool } from '../tool.js';

export const compareOrders = tool({
  name: 'compare_orders',
  description:
    'How do two orders differ on a machine? Gives a verdict for each test, worst first. Use it to check a fix or a ' +
    `branch. \`inconclusive\` is not a pass: ${STATUSES.inconclusive} \`detectable\`: ${ABOUT.detectable} \`expected\`: ${ABOUT.expected}`,
  input: {
    suite: SUITE,
    machine: text(ABOUT.machine),
    metric: text(ABOUT.metric),
    baseline: text('The order to compare with. The first 7 digits of a hash will do.'),
    candidate: text(ABOUT.order).optional(),
    cursor: CURSOR,
  },
  async answer({ context }, input) {
    const { machine, metric } = input;
    const {
      baseline,
      candidate = baseline,
      ...result
    } = await compare(context, await getSuite(context, input.suite), {
      metric,
      baseline: { machine, order: input.baseline },
      candidate: { machine, order: input.candidate },
    });
    const describe = (item: ComparisonItem): object => ({
      test: item.name,
      status: item.status,
      baseline: item.baseline,
      expected: item.expected,
      candidate: item.candidate,
      ratio: item.ratio,
      detectable: item.detectable,
      baseline_failed: item.baselineFailed || undefined,
    });
    const name = `comparison ${result.metric.id} ${baseline.runIds.join()} ${candidate.runIds.join()}`;
    const call = { tool: 'compare_orders', arguments: input };
    return {
      baseline: describeOrder(await loadOrder(context, baseline.orderId)),
      candidate: describeOrder(await loadOrder(context, candidate.orderId)),
      summary: result.summary,
      geomean_ratio: result.geomeanRatio,
      common_factor: result.commonFactor,
      common_detectable: result.commonDetectable,
      tests: await partOf(context, arrayList(name, result.items), describe, call),
    };
  },
});

export const compareProfiles = tool({
  name: 'compare_profiles',
  description:
    "Which functions got hotter? Compares a test's profiles in two runs, in counts of events, the largest rise first. " +
    'explain_regression names the runs.',
  input: {
    suite: SUITE,
    test: text("The test's name."),
    baseline: text('The UUID of the earlier run.'),
    candidate: text('The UUID of the later run.'),
    counter: text('By default `cycles`, or else the one with the largest total.').optional(),
    cursor: CURSOR,
  },
  async answer({ context }, input) {
    const suite = await getSuite(context, input.suite);
    const [before, after] = await Promise.all([
      getRun(context, suite, input.baseline),
      getRun(context, suite, input.candidate),
    ]);
    const difference = await profiles.compareProfiles(context, before, after, input.test, input.counter);
    const changes = await profiles.listFunctionChanges(context, difference);
    return {
      ...(await describeProfiles(context, difference)),
      functions: await partOf(context, changes, (each) => each, {
        tool: 'compare_profiles',
        arguments: input,
      }),
    };
  },
});
