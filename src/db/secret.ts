import { randomBytes } from 'node:crypto';
import type { Database } from './client.js';

/** The database's 32 random bytes of this name, made by the first process that asks. */
export async function secretOf({ prisma }: Database, name: string): Promise<Uint8Array> {
  await prisma.secret.createMany({ data: { name, value: randomBytes(32) }, skipDuplicates: true });
  return (await prisma.secret.findUniqueOrThrow({ where: { name } })).value;
}
