import { z } from 'zod';
import type { Context } from '../../../api/context.js';
import type { NewFailure } from '../../../modules/digest/failing.js';
import { type Digest, getDigest, type Section } from '../../../modules/digest/service.js';
import type { SilentMachine } from '../../../modules/digest/silent.js';
import { loadOrder } from '../../../modules/orders/service.js';
import { loadRun } from '../../../modules/runs/run.js';
import { getSuite } from '../../../modules/suites/service.js';
import { STATES } from '../../../modules/triage/regressions.js';
import { fitting, type NextCall, type Part } from '../answer.js';
import { describeChange, describeRegression, summarize } from '../describe.js';
import { SUITE, text, tool } from '../tool.js';

/** Each section's share of the answer, in bytes. */
const ROOM = {
  opened: 8000,
  still_open: 1500,
  fixed: 1500,
  improvements: 1500,
  newly_failing: 2000,
  silent_machines: 1500,
};
const ROOM_ALONE = 17_000;

const NOT_IGNORED = Object.keys(STATES).filter((state) => state !== 'ignored');

type SectionName = keyof typeof ROOM;

async function describeFailure(context: Context, failure: NewFailure): Promise<object> {
  const { testName, machineName, runId, passedOrderId } = failure;
  const [run, passed] = await Promise.all([
    loadRun(context, runId),
    passedOrderId === null ? null : loadOrder(context, passedOrderId),
  ]);
  return {
    test: testName,
    machine: machineName,
    first_failed: run.order.value,
    last_passed: passed?.value ?? null,
  };
}

const describeSilence = ({ machineName, lastRunAt, usualGapSeconds }: SilentMachine): object => ({
  machine: machineName,
  last_run_at: lastRunAt,
  usual_gap_seconds: usualGapSeconds,
});

/** Why an empty section might not mean that all is well. */
function cautionsOf({ runCount, analysis }: Digest): string[] {
  return [
    runCount === 0 && 'No run ended in this period, so nothing new was measured in it.',
    analysis.pending > 0 && 'Some results are still to be examined, so more may be found. Ask again shortly.',
    analysis.lastError !== null &&
      "An examination has failed, and will be tried again. The server's log says why.",
    analysis.skippedRuns > 0 &&
      `${analysis.skippedRuns} of the runs were submitted without detection, and never examined.`,
    analysis.unjudgedMachines > 0 &&
      `${analysis.unjudgedMachines} of the machines had no run in this period, and have too few to tell whether that is usual.`,
  ].filter((caution) => caution !== false);
}

export const digest = tool({
  name: 'digest',
  description:
    'What happened lately? Start here. Gives the regressions that were opened, the open and the worst first, older ones that are still ' +
    'open, those that were fixed, improvements, tests that began to fail, and machines that have gone silent. A ' +
    '`worst_ratio` of 1.2 is 20% worse. `already_closed` counts those of `opened` that are no longer open. `created_at` is when lntq found it, and `measured_at` when it reached its new level. Each `more` ' +
    'here starts its list again. Read `cautions` before you report that all is well.',
  input: {
    suite: SUITE,
    after_time: text('The start of the period, as in 2026-03-01T08:00:00Z. A day ago by default.').optional(),
    section: z
      .enum(Object.keys(ROOM) as SectionName[])
      .optional()
      .describe('Gives only this section, with up to 20 items.'),
  },
  async answer({ context }, { suite, after_time: since, section: only }) {
    const found = await getDigest(context, await getSuite(context, suite), since);
    const period = { suite, after_time: found.afterTime.toISOString() };

    /** `whole` lists all that the section could hold, where some tool does. */
    async function part<Item>(
      name: SectionName,
      { total, items: all }: Section<Item>,
      describe: (item: Item) => object | Promise<object>,
      whole?: NextCall,
    ): Promise<[SectionName, Part | undefined]> {
      if (only && only !== name) return [name, undefined];
      const items = fitting(
        await Promise.all(all.map(async (item) => describe(item))),
        only ? ROOM_ALONE : ROOM[name],
      );
      const alone = only ? undefined : { tool: 'digest', arguments: { ...period, section: name } };
      return [name, { total, items, more: items.length < total ? (whole ?? alone) : undefined }];
    }
    const regressions = (filter: object): NextCall => ({
      tool: 'find_regressions',
      arguments: { suite, ...filter },
    });

    const parts = await Promise.all([
      part(
        'opened',
        found.opened,
        (each) => summarize(context, each),
        regressions({ ...period, states: NOT_IGNORED }),
      ),
      part(
        'still_open',
        found.stillOpen,
        describeRegression,
        regressions({ before_time: period.after_time }),
      ),
      part(
        'fixed',
        found.fixed,
        describeRegression,
        only && regressions({ states: ['detected_fixed', 'fixed'] }),
      ),
      part('improvements', found.improvements, describeChange, {
        tool: 'find_changes',
        arguments: { ...period, direction: 'improvement' },
      }),
      part('newly_failing', found.newlyFailing, (each) => describeFailure(context, each)),
      part('silent_machines', found.silentMachines, describeSilence),
    ]);
    return {
      ...period,
      run_count: found.runCount,
      already_closed: found.alreadyClosed,
      cautions: cautionsOf(found),
      ...Object.fromEntries(parts),
    };
  },
});
