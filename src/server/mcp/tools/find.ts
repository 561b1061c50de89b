import { z } from 'zod';
import { RegressionState } from '../../../db/generated/enums.js';
import { readFirst } from '../../../db/paging/list.js';
import { listMachines } from '../../../modules/machines/service.js';
import * as suites from '../../../modules/suites/service.js';
import type { Suite } from '../../../modules/suites/suite.js';
import type { FieldChange } from '../../../modules/triage/field-change.js';
import { listFieldChanges } from '../../../modules/triage/field-changes.js';
import { OPEN_STATES } from '../../../modules/triage/open-states.js';
import { ABOUT_FILTER, listRegressions } from '../../../modules/triage/regressions.js';
import { partOf } from '../answer.js';
import { describeChange, known, summarize } from '../describe.js';
import { CURSOR, SUITE, text, tool } from '../tool.js';

const NAMES_SHOWN = 30;

const SERIES_FILTER = {
  test: text("A test's whole name.").optional(),
  machine: text("A machine's whole name.").optional(),
  metric: text("A metric's name.").optional(),
};

export const listSuites = tool({
  name: 'list_suites',
  description: `What is tracked here? Gives each suite with its first ${NAMES_SHOWN} metrics and machines. search finds the other machines, and tests.`,
  input: { cursor: CURSOR },
  async answer({ context }, input) {
    async function describe(suite: Suite): Promise<object> {
      const machines = await listMachines(context, suite, {});
      const metrics = suite.metrics.filter(({ type }) => type === 'Real').map(({ name }) => name);
      return known({
        name: suite.name,
        repository: suite.repository,
        metric_count: metrics.length,
        metrics: metrics.slice(0, NAMES_SHOWN),
        machine_count: await machines.count(),
        machines: (await readFirst(machines, NAMES_SHOWN)).map(({ name }) => name),
      });
    }
    const call = { tool: 'list_suites', arguments: input };
    return { suites: await partOf(context, await suites.listSuites(context), describe, call) };
  },
});

export const findRegressions = tool({
  name: 'find_regressions',
  description:
    'Which regressions are there, and who has them in hand? By default the open ones, worst first.',
  input: {
    suite: SUITE,
    states: z
      .array(z.enum(RegressionState))
      .optional()
      .describe('By default detected, staged and active. An empty list means all.'),
    q: text(ABOUT_FILTER.q).optional(),
    assignee: text(ABOUT_FILTER.assignee).optional(),
    ...SERIES_FILTER,
    after_time: text(ABOUT_FILTER.afterTime).optional(),
    before_time: text(ABOUT_FILTER.beforeTime).optional(),
    sort: z.enum(['-impact', '-created_at']).optional().describe('Worst first, or newest first.'),
    cursor: CURSOR,
  },
  async answer({ context }, input) {
    const list = await listRegressions(context, await suites.getSuite(context, input.suite), {
      ...input,
      states: input.states ?? OPEN_STATES,
      sort: input.sort ?? '-impact',
      afterTime: input.after_time,
      beforeTime: input.before_time,
    });
    const call = { tool: 'find_regressions', arguments: input };
    return { regressions: await partOf(context, list, (each) => summarize(context, each), call) };
  },
});

export const findChanges = tool({
  name: 'find_changes',
  description:
    'Where has a test changed, for better or worse? Gives the steps that were found in series, whether or not they ' +
    'are in a regression. Those for the worse come first, and the largest first.',
  input: {
    suite: SUITE,
    direction: z.enum(['regression', 'improvement']).optional(),
    ...SERIES_FILTER,
    after_time: text('Only steps that were found after this.').optional(),
    cursor: CURSOR,
  },
  async answer({ context }, input) {
    const filter = { ...input, status: 'all', sort: '-impact', afterTime: input.after_time } as const;
    const list = await listFieldChanges(context, await suites.getSuite(context, input.suite), filter);
    const describe = (change: FieldChange): object => ({
      ...describeChange(change),
      is_ignored: change.isIgnored || undefined,
    });
    return { changes: await partOf(context, list, describe, { tool: 'find_changes', arguments: input }) };
  },
});
