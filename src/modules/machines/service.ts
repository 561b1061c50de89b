import { requires } from '../../api/authorize.js';
import { conflict, invalid, malformed } from '../../api/errors.js';
import { JsonText } from '../../api/json-text.js';
import { loaderOf, rowsById } from '../../api/loader.js';
import type { Transaction } from '../../db/client.js';
import { isUniqueViolation } from '../../db/errors.js';
import { type Machine, Prisma } from '../../db/generated/client.js';
import { sqlList } from '../../db/paging/sql-list.js';
import { prepared } from '../../db/prepared.js';
import { columnsOf, jsonb, type NameFilter, nameMatches, onlyRow, sql } from '../../db/sql.js';
import { readMachineName } from '../../formats/report/fields.js';
import { quote } from '../../formats/format-error.js';
import { isJsonObject } from '../../formats/syntax/json/read.js';
import type { Report } from '../../formats/report/report.js';
import { writeToSuite } from '../suites/service.js';
import { missing, type Suite } from '../suites/suite.js';

export type { Machine };

export const MACHINE_CONFLICT_CHOICES = {
  reject: "Refuse a report that gives one of the machine's keys another value than the stored one.",
  update: "Store the report's values.",
};

export type OnMachineConflict = keyof typeof MACHINE_CONFLICT_CHOICES;

export const MACHINE_COLUMNS = columnsOf('machine', Prisma.MachineScalarFieldEnum, 'info');

export const infoOf = (machine: Machine): JsonText => new JsonText(machine.info as string);

export const noSuchMachine = (suite: Suite, name: string): never => missing(suite, 'machine named', name);

export const loadMachine = loaderOf('machine', rowsById<Machine>(MACHINE_COLUMNS, sql`machine`));

export const findMachine = requires('read', async ({ read }, suite: Suite, name: string) => {
  const [machine] = await read<Machine>(
    sql`SELECT ${MACHINE_COLUMNS} FROM machine WHERE suite_id = ${suite.id} AND name = ${name}`,
    prepared,
  );
  return machine;
});

export const getMachine = requires(
  'read',
  async (context, suite: Suite, name: string) =>
    (await findMachine(context, suite, name)) ?? noSuchMachine(suite, name),
);

export const listMachines = requires(
  'read',
  ({ read }, suite: Suite, { names = [], ...filter }: NameFilter & { names?: readonly string[] }) =>
    sqlList<Machine>(read, {
      name: `machines ${suite.id}`,
      select: MACHINE_COLUMNS,
      from: sql`machine`,
      where: [
        sql`suite_id = ${suite.id}`,
        nameMatches(sql`name`, filter),
        names.length > 0 && sql`name = ANY(${names}::text[])`,
      ],
      sort: [{ column: sql`name`, of: (machine) => machine.name }],
    }),
);

export const createMachine = requires(
  'manage',
  (context, suiteName: string, input: { name: string; info?: unknown }) =>
    writeToSuite(context, suiteName, async (tx, suite) => {
      const name = readMachineName(input.name, "'name'");
      const [machine] = await tx.$queryRaw<Machine[]>`
      INSERT INTO machine (suite_id, name, info)
      VALUES (${suite.id}, ${name}, jsonb_strip_nulls(${jsonb(readInfo(input.info))}))
      ON CONFLICT (suite_id, name) DO NOTHING RETURNING ${MACHINE_COLUMNS}`;
      if (!machine) throw nameTaken(suite, name);
      return machine;
    }),
);

export const updateMachine = requires(
  'manage',
  (context, suiteName: string, name: string, changes: { name?: string | null | undefined; info?: unknown }) =>
    writeToSuite(context, suiteName, async (tx, suite) => {
      const newName = changes.name == null ? name : readMachineName(changes.name, "'name'");
      const [machine] = await tx.$queryRaw<Machine[]>`
        UPDATE machine SET name = ${newName}, info = jsonb_strip_nulls(info || ${jsonb(readInfo(changes.info))})
        WHERE suite_id = ${suite.id} AND name = ${name} RETURNING ${MACHINE_COLUMNS}`.catch(
        (error: unknown) => {
          throw isUniqueViolation(error) ? nameTaken(suite, newName) : error;
        },
      );
      return machine ?? noSuchMachine(suite, name);
    }),
);

/** Gets or creates a report's machine, merges in its info, and locks it as `lockMachine` does. */
export async function claimMachine(
  tx: Transaction,
  suite: Suite,
  { name, info }: Report['machine'],
  onConflict: OnMachineConflict,
): Promise<Machine & { isNew: boolean }> {
  // The stored values win at first, so that those that differ show.
  const merged =
    onConflict === 'update' ? sql`machine.info || excluded.info` : sql`excluded.info || machine.info`;
  // A row that was updated bears the lock that the update took, in xmax.
  const machine = onlyRow(
    await tx.$queryRaw<(Machine & { isNew: boolean })[]>`
      INSERT INTO machine (suite_id, name, info) VALUES (${suite.id}, ${name}, ${jsonb(info)})
      ON CONFLICT (suite_id, name) DO UPDATE SET info = ${merged} RETURNING ${MACHINE_COLUMNS}, xmax = 0 AS "isNew"`,
  );
  const stored = infoOf(machine).toJSON() as Record<string, string>;
  const clashes = Object.entries(info)
    .filter(([key, value]) => stored[key] !== value)
    .map(([key, value]) => `${quote(key)} is ${quote(stored[key] ?? '')}, but ${quote(value)} in the report`);
  if (clashes.length > 0) {
    throw conflict(
      `Machine ${quote(name)} has changed: ${clashes.join('; ')}. ` +
        'Set on_machine_conflict=update to store the new values, or use another machine name',
    );
  }
  return machine;
}

/** A machine's runs are added and deleted one at a time, under this lock. */
export async function lockMachine(tx: Transaction, id: number): Promise<void> {
  await tx.$executeRaw`SELECT FROM machine WHERE id = ${id} FOR NO KEY UPDATE`;
}

function nameTaken(suite: Suite, name: string): Error {
  return conflict(`Suite '${suite.name}' already has a machine named ${quote(name)}`);
}

/** Null stands for a key that is to be absent. */
function readInfo(info: unknown): Record<string, unknown> {
  if (info == null) return {};
  if (!isJsonObject(info)) throw malformed("'info' must be a JSON object of strings");
  const mistyped = Object.keys(info).filter((key) => info[key] !== null && typeof info[key] !== 'string');
  if (mistyped.length > 0)
    throw malformed(`The values in 'info' must be strings: ${mistyped.map(quote).join(', ')}`);
  if (info.name != null)
    throw invalid("'info' cannot have the key 'name', which in a report is the machine's name");
  return info;
}
