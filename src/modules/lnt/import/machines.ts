import { isDeepStrictEqual } from 'node:util';
import type { Transaction } from '../../../db/client.js';
import { jsonb, onlyRow } from '../../../db/sql.js';
import { quote } from '../../../formats/format-error.js';
import { MAX_VALUE_LENGTH } from '../../../formats/report/fields.js';
import { claimMachine } from '../../machines/service.js';
import { writeToSuite } from '../../suites/service.js';
import { type Link, linksOf, machineNow, readLinks, saveLinks, type Seen } from '../links.js';
import type { Row } from '../source/tables.js';
import { parametersOf } from './parameters.js';
import type { ListedRun } from './run-list.js';
import { newsOf, type Task } from './task.js';

type LntMachine = Seen['machine'];

/** By LNT's ids. */
export type LntMachines = Map<number | null, LntMachine>;

// Leaves room for a suffix.
const MAX_NAME_LENGTH = MAX_VALUE_LENGTH - 32;

export async function importMachines(task: Task, runs: readonly ListedRun[]): Promise<LntMachines> {
  const { context, suite, lnt } = task;
  const rows = await lnt.tables.where('Machine');
  task.inLnt.machines = rows.length;
  const links = await readLinks(context.db.prisma, suite, 'machine');
  const withKnownRuns = new Set(runs.filter(({ link }) => link).map(({ machine }) => machine));
  const machines: LntMachines = new Map();
  // The newest of several keeps their name, as it is the one that a bot's next report will describe.
  // The known ones come first, since LNT may have renamed one to free its name.
  rows.sort((a, b) => Number(links.has(b.ID)) - Number(links.has(a.ID)) || b.ID - a.ID);
  for (const row of rows) {
    task.step(`machine ${machines.size + 1} of ${rows.length}`);
    const now = readMachine(task, row);
    machines.set(row.ID, now);
    const link = links.get(row.ID);
    if (isDeepStrictEqual(link?.seen, now)) continue;
    // With another name and none of the same runs, it has only been given a deleted machine's id.
    const isSame = link && (link.seen.name === now.name || withKnownRuns.has(row.ID));
    await writeToSuite(context, suite.name, async (tx) => {
      await (isSame ? updateMachine(tx, task, link, now) : addMachine(tx, task, row.ID, now));
    });
  }
  return machines;
}

/** Locks the machine that a run is to go to. A new run brings back one that was deleted here, as a report would. */
export async function holdMachine(
  tx: Transaction,
  task: Task,
  lntId: number,
  machine: LntMachine,
): Promise<number> {
  const [found] = await tx.$queryRaw<{ id: number }[]>`
    SELECT id FROM machine WHERE id = ${machineNow(task.suite, lntId)} FOR NO KEY UPDATE`;
  return found?.id ?? addMachine(tx, task, lntId, machine);
}

function readMachine({ lnt, omissions }: Task, row: Row<'Machine'>): LntMachine {
  const { name: hostname, ...info } = parametersOf(row, lnt.machineFields, `machine ${row.ID}`, omissions);
  const name = Array.from(row.Name?.trim() ?? '')
    .slice(0, MAX_VALUE_LENGTH)
    .join('');
  // In a report that key is the machine's own name.
  return { name: name || 'unnamed', info: { ...(hostname !== undefined && { hostname }), ...info } };
}

/** A machine of that name is taken to be the same one, unless it is another that LNT calls so too. */
async function addMachine(tx: Transaction, task: Task, lntId: number, machine: LntMachine): Promise<number> {
  const { suite, omissions } = task;
  const { isTaken } = onlyRow(
    await tx.$queryRaw<{ isTaken: boolean }[]>`
      SELECT EXISTS (SELECT FROM ${linksOf(suite, 'machine')} AND seen ->> 'name' = ${machine.name}
        AND target_id = (SELECT id FROM machine WHERE suite_id = ${suite.id} AND name = ${machine.name})) AS "isTaken"`,
  );
  const name = isTaken
    ? `${Array.from(machine.name).slice(0, MAX_NAME_LENGTH).join('')}-lnt${lntId}`
    : machine.name;
  if (isTaken)
    omissions.add(
      'Machines that have a suffix, as their names were shared',
      `machine ${lntId} is ${quote(name)}`,
    );
  const { id } = await claimMachine(tx, suite, { name, info: {} }, 'update');
  await tx.$executeRaw`UPDATE machine SET info = ${jsonb(machine.info)} || info WHERE id = ${id}`;
  await saveLinks(tx, suite, 'machine', [{ lntId, targetId: id, seen: machine }]);
  return id;
}

async function updateMachine(
  tx: Transaction,
  task: Task,
  link: Link<'machine'>,
  now: LntMachine,
): Promise<void> {
  const { suite } = task;
  const [stored] = await tx.$queryRaw<LntMachine[]>`
    SELECT name, info FROM machine WHERE id = ${link.targetId} FOR UPDATE`;
  if (stored) {
    const flat = ({ name, info }: LntMachine): Record<string, string> => ({ ...info, name });
    const versions = { before: flat(link.seen), now: flat(now), here: flat(stored) };
    const { name = stored.name, ...info } = newsOf(task, `machine ${link.lntId}`, versions);
    await tx.$executeRaw`
      UPDATE machine SET info = info || ${jsonb(info)}, name = CASE
        WHEN EXISTS (SELECT FROM machine WHERE suite_id = ${suite.id} AND name = ${name}) THEN name ELSE ${name} END
      WHERE id = ${link.targetId}`;
  }
  await saveLinks(tx, suite, 'machine', [{ ...link, seen: now }]);
}
