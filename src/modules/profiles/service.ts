import { createInflateRaw } from 'node:zlib';
import { requires } from '../../api/authorize.js';
import type { Context } from '../../api/context.js';
import { notFound } from '../../api/errors.js';
import type { Meter } from '../../db/meter.js';
import { arrayList } from '../../db/paging/array-list.js';
import type { List } from '../../db/paging/list.js';
import { sqlList } from '../../db/paging/sql-list.js';
import { sql } from '../../db/sql.js';
import { quote } from '../../formats/format-error.js';
import type { Instruction, Profile } from '../../formats/profiles/profile.js';
import { testIdOf } from '../tests/names.js';

export type { Instruction };

export interface StoredProfile extends Omit<Profile, 'functions'> {
  id: number;
  testId: number;
}

/** A function without its instructions, which stay packed until they are asked for. */
export interface StoredFunction {
  profileId: number;
  rank: number;
  name: string;
  counters: Record<string, number>;
  length: number;
}

interface RunKey {
  id: number;
  uuid: string;
  suiteId: number;
}

const FUNCTION_COLUMNS = sql`profile_id AS "profileId", rank, name, counters, length`;

export const findProfile = requires('read', async ({ read }, run: RunKey, test: string) => {
  const [profile] = await read<StoredProfile>(sql`
    SELECT profile.id, test_id AS "testId", counters, disassembly_format AS "disassemblyFormat"
    FROM run_profile JOIN profile ON profile.id = profile_id
    WHERE run_id = ${run.id} AND test_id = ${testIdOf(run.suiteId, test)}`);
  return profile;
});

export const getProfile = requires('read', async (context, run: RunKey, test: string) => {
  const profile = await findProfile(context, run, test);
  if (!profile) throw notFound(`Run ${run.uuid} has no profile for a test named ${quote(test)}`);
  return profile;
});

/** Hottest first. */
export function functionsOf({ read }: Context, profile: StoredProfile): List<StoredFunction> {
  return sqlList<StoredFunction>(read, {
    name: `functions ${profile.id}`,
    select: FUNCTION_COLUMNS,
    from: sql`profile_function`,
    where: [sql`profile_id = ${profile.id}`],
    sort: [{ column: sql`rank`, of: ({ rank }) => rank }],
  });
}

export async function findFunction(
  { read }: Context,
  profile: StoredProfile,
  name: string,
): Promise<StoredFunction | undefined> {
  const [found] = await read<StoredFunction>(sql`
    SELECT ${FUNCTION_COLUMNS} FROM profile_function WHERE profile_id = ${profile.id} AND name = ${name}`);
  return found;
}

export async function getFunction(
  context: Context,
  profile: StoredProfile,
  name: string,
): Promise<StoredFunction> {
  const found = await findFunction(context, profile, name);
  if (!found) throw notFound(`The profile has no function named ${quote(name)}`);
  return found;
}

export async function instructionsOf(
  { read, budget }: Context,
  { profileId, rank }: StoredFunction,
): Promise<Instruction[]> {
  const [row] = await read<{ instructions: Buffer }>(sql`
    SELECT instructions FROM profile_function WHERE profile_id = ${profileId} AND rank = ${rank}`);
  if (!row) throw notFound('The profile was deleted while it was being read');
  const unpack = (): Promise<Instruction[]> => unpackInstructions(row.instructions, budget);
  return budget?.admit(unpack) ?? unpack();
}

// Instructions take about this many times as much memory as their text does.
const PARSED_FACTOR = 4;

async function unpackInstructions(packed: Buffer, meter: Meter | undefined): Promise<Instruction[]> {
  const chunks: Buffer[] = [];
  for await (const chunk of createInflateRaw({ chunkSize: 64 * 1024 }).end(packed) as AsyncIterable<Buffer>) {
    meter?.countRead(chunk.length * PARSED_FACTOR);
    chunks.push(chunk);
  }
  return JSON.parse(Buffer.concat(chunks).toString()) as Instruction[];
}

export async function listInstructions(context: Context, owner: StoredFunction): Promise<List<Instruction>> {
  return arrayList(`instructions ${owner.profileId} ${owner.rank}`, await instructionsOf(context, owner));
}
