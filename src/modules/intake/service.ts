import { isDeepStrictEqual } from 'node:util';
import { requires } from '../../api/authorize.js';
import type { Context } from '../../api/context.js';
import { conflict } from '../../api/errors.js';
import type { Transaction } from '../../db/client.js';
import { publish } from '../../db/events/publish.js';
import { onlyRow } from '../../db/sql.js';
import { quote } from '../../formats/format-error.js';
import { requestAnalysis } from '../../db/jobs/pending-analysis.js';
import { claimMachine, type OnMachineConflict } from '../machines/service.js';
import { branchIn, describeOrder } from '../orders/order.js';
import { claimOrder } from '../orders/place.js';
import { getSuite, writeToSuite } from '../suites/service.js';
import type { Suite } from '../suites/suite.js';
import { insertRun } from './store-run.js';
import { assemble, type PreparedReport, readParts, targetOf } from './reader.js';
import { onceFor, type Receipt } from './receipts.js';
import { type Removal, removalOf, removeRuns } from '../runs/remove.js';
import { supersede } from './supersede.js';

export const EXISTING_RUN_CHOICES = {
  reject: 'Refuse the report if its machine has a run at its order.',
  replace: "Move the machine's runs at that order to the trash. The new run has a new UUID.",
  create: 'Keep them, and add this run.',
  update: 'Add this run, and move their values of the tests and metrics that it has to the trash.',
};

const STAYS_ON_MAIN_LINE =
  'The report names a branch, but its order is on the main line already, so the run is too; move the order if that is wrong';

export interface SubmitOptions {
  onExistingRun?: keyof typeof EXISTING_RUN_CHOICES | null | undefined;
  onMachineConflict?: OnMachineConflict | null | undefined;
  idempotencyKey?: string | null | undefined;
  /** False keeps the run from starting change detection. */
  detect?: boolean | null | undefined;
}

/** Stores a report whole or not at all, with a few statements for each batch of thousands of tests. */
export const submitRun = requires(
  'submit',
  async (
    context,
    suiteName: string,
    document: unknown,
    options: SubmitOptions,
  ): Promise<Receipt & { suite: Suite }> => {
    const { idempotencyKey } = options;
    const needs = { needsDigest: Boolean(idempotencyKey) };
    for (;;) {
      // Reading comes before the transaction, as profiles can take seconds and would hold a connection.
      const target = targetOf(await getSuite(context, suiteName), needs);
      const report = await assemble(await readParts(document, target));

      const stored = await writeToSuite(context, suiteName, async (tx, suite) => {
        // The suite has changed since, so the report is read again.
        if (!isDeepStrictEqual(targetOf(suite, needs), target)) return undefined;
        const store = (): Promise<Receipt> => storeReport(context, tx, suite, report, options);
        return {
          suite,
          ...(await (idempotencyKey ? onceFor(tx, suite, idempotencyKey, report.digest, store) : store())),
        };
      });
      if (stored) return stored;
    }
  },
);

// Every submission locks its machine, its order and its new tests in that sequence, so none deadlock.
async function storeReport(
  context: Context,
  tx: Transaction,
  suite: Suite,
  report: PreparedReport,
  options: SubmitOptions,
): Promise<Receipt> {
  const machine = await claimMachine(tx, suite, report.machine, options.onMachineConflict ?? 'reject');
  const order = await claimOrder(tx, suite, report.order);

  const onExistingRun = options.onExistingRun ?? 'reject';
  const existing =
    onExistingRun === 'create'
      ? []
      : await tx.$queryRaw<{ id: number; uuid: string }[]>`
          SELECT id, uuid FROM run WHERE order_id = ${order.id} AND machine_id = ${machine.id} ORDER BY id`;
  if (existing[0] && onExistingRun === 'reject') {
    throw conflict(
      `Machine ${quote(machine.name)} already has run ${existing[0].uuid} at order ` +
        `${describeOrder(suite, report.order.fields)}; set on_existing_run to replace, or to create to keep both`,
    );
  }

  const { run, addedTests, unattached } = await insertRun(
    tx,
    suite,
    machine.id,
    order,
    report,
    options.detect === false,
  );
  // Last, so that the coverage that the new run shares with them is never touched.
  const oldIds = existing.map(({ id }) => id);
  const replaces = onExistingRun === 'replace' && oldIds.length > 0;
  const lost = replaces ? await replaceRuns(tx, run, oldIds, removalOf(context, 'replaced')) : [];
  if (onExistingRun === 'update') await supersede(tx, suite, run, oldIds, removalOf(context, 'superseded'));
  if (options.detect !== false) await requestAnalysis(tx, { machineId: machine.id, orderKey: order.sortKey });
  await publish(tx, 'runSubmitted', suite.id, [run.id]);
  const isOffItsBranch = order.branch === null && branchIn(suite, report.order.commit?.branch) !== null;
  return {
    runUuid: run.uuid,
    warnings: [...report.warnings, ...unattached, ...lost, ...(isOffItsBranch ? [STAYS_ON_MAIN_LINE] : [])],
    added: { machines: Number(machine.isNew), runs: 1, tests: addedTests },
  };
}

/** Removes the runs that a new one replaces. Gives a warning if they had tests that it lacks. */
async function replaceRuns(
  tx: Transaction,
  run: { id: number; machineId: number },
  ids: number[],
  removal: Removal,
): Promise<string[]> {
  const { count } = onlyRow(
    await tx.$queryRaw<{ count: number }[]>`
      SELECT count(*)::int AS count FROM (
        SELECT test_id FROM measurement WHERE run_id = ANY(${ids}::int[])
        EXCEPT SELECT test_id FROM measurement WHERE run_id = ${run.id}
      ) lost`,
  );
  await removeRuns(tx, run.machineId, ids, removal);
  if (count === 0) return [];
  return [
    `The run that this replaced had ${count} ${count === 1 ? 'test' : 'tests'} that this one lacks; to keep them, use on_existing_run=update, or --merge update`,
  ];
}
