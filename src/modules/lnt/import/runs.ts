import { conflict } from '../../../api/errors.js';
import type { Transaction } from '../../../db/client.js';
import { timestamptz } from '../../../db/sql.js';
import { partsOfReport } from '../../intake/prepare.js';
import { assemble, type PreparedReport } from '../../intake/reader.js';
import { insertRun } from '../../intake/store-run.js';
import { attachProfiles } from '../../profiles/store.js';
import { removalOf, removeRuns } from '../../runs/remove.js';
import { writeToSuite } from '../../suites/service.js';
import { type Link, linksOf, saveLinks, type Seen } from '../links.js';
import { saveSampleIds } from '../sample-ids.js';
import type { Row } from '../source/tables.js';
import { holdMachine, type LntMachines } from './machines.js';
import { Omissions } from './omissions.js';
import { holdLntOrder, type LntOrders } from './orders.js';
import { parametersOf } from './parameters.js';
import { noteUnusedProfiles, profilesOf } from './profiles.js';
import { digestOfRun, type ListedRun, type RunList, timeOf } from './run-list.js';
import { testsOf } from './samples.js';
import type { Task } from './task.js';
import { testIdsOf, type TestNames } from './tests.js';

export interface Known {
  machines: LntMachines;
  orders: LntOrders;
  tests: TestNames;
}

interface ReadRun {
  report: PreparedReport;
  samples: Row<'Sample'>[];
  /** Its tests' names, in the report's sequence. */
  sorted: string[];
  seen: Seen['run'];
}

/** Each run is one transaction with its link, so an import can stop anywhere. */
export async function importRuns(task: Task, list: RunList, known: Known): Promise<void> {
  const { omissions, inLnt } = task;
  const due = list.runs.filter(
    ({ link }) => !link || (link.seen.lacksProfiles && task.profiles !== undefined),
  );
  const total = due.reduce((sum, { sampleCount }) => sum + sampleCount, 0);
  let done = 0;
  for (const [i, run] of due.entries()) {
    task.step(`run ${i + 1} of ${due.length}, ${Math.floor((100 * done) / (total || 1))}% of their samples`);
    run.link = (await importRun(task, list, known, run)) ?? run.link;
    done += run.sampleCount;
  }

  const used = new Set<number>();
  for (const { link } of list.runs) {
    if (!link) continue;
    omissions.include(link.seen.omitted);
    inLnt.profiles += link.seen.testsWithProfiles;
    for (const id of link.seen.profileIds) used.add(id);
  }
  await noteUnusedProfiles(task, used);
}

async function importRun(
  task: Task,
  list: RunList,
  known: Known,
  run: ListedRun,
): Promise<Link<'run'> | undefined> {
  const { context, omissions } = task;
  const [machine, order] = [known.machines.get(run.machine), known.orders.get(run.order)];
  if (run.machine === null || !machine || !order) {
    omissions.add('Runs whose machine or order is missing', `run ${run.lntId}`);
    return undefined;
  }
  const place = { machine: run.machine, order: order.lntId };
  const read = await readRun(task, known.tests, run, place);
  if (!read) {
    omissions.add(
      'Runs that LNT changed during this import, which the next one will bring',
      `run ${run.lntId}`,
    );
    return undefined;
  }

  const replaced = [...list.gone.values()].filter(
    ({ seen }) => !run.link && seen.machine === place.machine && seen.order === place.order,
  );
  const link = await writeToSuite(context, task.suite.name, async (tx, suite) => {
    if (!read.report.metricIds.every((id) => suite.metrics.some((metric) => metric.id === id)))
      throw conflict('Its definition was changed during the import; run the import again');
    let targetId = run.link?.targetId;
    if (targetId === undefined) {
      const machineId = await holdMachine(tx, task, place.machine, machine);
      const held = await holdLntOrder(tx, task, order);
      targetId = await findTwin(tx, task, machineId, held.id, read);
      if (targetId === undefined)
        targetId = (await insertRun(tx, suite, machineId, held, read.report, true)).run.id;
      else await addProfiles(tx, task, targetId, read);
      await replace(tx, task, machineId, replaced);
      await saveSampleIds(tx, suite, run.lntId, read.samples);
    } else {
      await addProfiles(tx, task, targetId, read);
    }
    const made = { lntId: run.lntId, targetId, seen: read.seen };
    await saveLinks(tx, suite, 'run', [made]);
    return made;
  });
  for (const { lntId } of replaced) list.gone.delete(lntId);
  return link;
}

/** Gives nothing if the run is no longer the one that was listed. */
async function readRun(
  task: Task,
  names: TestNames,
  { lntId, digest }: ListedRun,
  place: Pick<Seen['run'], 'machine' | 'order'>,
): Promise<ReadRun | undefined> {
  const { lnt, suite } = task;
  const samples = await lnt.tables.where('Sample', `"RunID" = ${lntId}`);
  const [row] = await lnt.tables.withIds('Run', [lntId]);
  if (!row || digestOfRun(row, samples.length) !== digest) return undefined;

  const omissions = new Omissions();
  const [start, end] = [timeOf(row.StartTime), timeOf(row.EndTime)];
  if (!start && !end) omissions.add('Runs that have no time, and are dated 1970', `run ${lntId}`);
  const tests = testsOf(task, names, samples, omissions);
  const parts = partsOfReport(
    {
      // These two are found through their links.
      machine: { name: '', info: {} },
      order: { fields: {}, position: null },
      startTime: start ?? end ?? new Date(0),
      endTime: end ?? start ?? new Date(0),
      parameters: parametersOf(row, lnt.runFields, `run ${lntId}`, omissions),
      tests,
      warnings: [],
    },
    suite.metrics,
  );
  const sorted = tests.map(({ name }) => name);
  const profiles = await profilesOf(task, names, { lntId, samples, sorted }, omissions);
  return {
    report: { ...(await assemble([...parts])), profiles: profiles.packed },
    samples,
    sorted,
    seen: { ...place, digest, ...profiles.seen, omitted: omissions.byReason },
  };
}

/** The same run, from a bot that sends its reports to both servers. */
async function findTwin(
  tx: Transaction,
  { suite }: Task,
  machineId: number,
  orderId: number,
  { report, samples }: ReadRun,
): Promise<number | undefined> {
  const [twin] = await tx.$queryRaw<{ id: number }[]>`
    SELECT id FROM run WHERE order_id = ${orderId} AND machine_id = ${machineId}
      AND start_time = ${timestamptz(report.startTime)} AND end_time = ${timestamptz(report.endTime)}
      AND NOT EXISTS (SELECT FROM ${linksOf(suite, 'run')} AND target_id = run.id OFFSET 0)
      AND (SELECT coalesce(sum(sample_count), 0) FROM measurement WHERE run_id = run.id) = ${samples.length}
    ORDER BY id LIMIT 1`;
  return twin?.id;
}

/** Gives a stored run the profiles of those of its tests that have none. */
async function addProfiles(tx: Transaction, { suite }: Task, runId: number, read: ReadRun): Promise<void> {
  const { report, sorted } = read;
  if (report.profiles.length === 0) return;
  await tx.$executeRaw`SELECT FROM run WHERE id = ${runId} FOR KEY SHARE`;
  const bare = await tx.$queryRaw<{ id: number }[]>`
    SELECT test_id AS id FROM measurement WHERE run_id = ${runId}
    EXCEPT SELECT test_id FROM run_profile WHERE run_id = ${runId}`;
  const wanted = new Set(bare.map(({ id }) => id));
  const ids = await testIdsOf(tx, suite, sorted);
  const testIds = sorted.map((name) => ids.get(name) ?? 0);
  const profiles = report.profiles
    .map((each) => ({ ...each, testIndexes: each.testIndexes.filter((i) => wanted.delete(testIds[i] ?? 0)) }))
    .filter(({ testIndexes }) => testIndexes.length > 0);
  await attachProfiles(tx, runId, testIds, profiles);
}

/** Moves to the trash the runs that LNT has put a new one in place of. */
async function replace(
  tx: Transaction,
  { context, suite }: Task,
  machineId: number,
  links: Link<'run'>[],
): Promise<void> {
  if (links.length === 0) return;
  const ids = links.map(({ targetId }) => targetId);
  const runs = await tx.run.findMany({ where: { id: { in: ids }, machineId }, select: { id: true } });
  await removeRuns(
    tx,
    machineId,
    runs.map(({ id }) => id),
    removalOf(context, 'replaced'),
  );
  await tx.$executeRaw`DELETE FROM ${linksOf(suite, 'run')} AND target_id = ANY(${ids}::int[])`;
}
