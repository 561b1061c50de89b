import { randomBytes } from 'node:crypto';
import { requires } from '../../api/authorize.js';
import type { Context } from '../../api/context.js';
import { invalid, notFound } from '../../api/errors.js';
import type { Transaction } from '../../db/client.js';
import { digestOf } from '../../db/digest.js';
import type { ApiKey, Scope } from '../../db/generated/client.js';
import { lockExclusive } from '../../db/locks.js';
import { quote } from '../../formats/format-error.js';

export type { ApiKey };

export interface NewKey {
  key: ApiKey;
  /** Not stored, so never to be had again. */
  token: string;
}

export const SCOPE_MEANINGS: Record<Scope, string> = {
  read: 'Read everything but keys.',
  submit: 'Also submit runs and create orders and field changes.',
  triage: 'Also triage field changes and regressions.',
  manage: 'Also change and delete suites, machines, orders and runs.',
  admin: 'Also list, create and revoke keys.',
};

const TOKEN_BYTES = 32;
const PREFIX_LENGTH = 8;
const MAX_NAME_LENGTH = 256;

async function insertKey(tx: Transaction, name: string, scope: Scope): Promise<NewKey> {
  const token = randomBytes(TOKEN_BYTES).toString('hex');
  const data = { name, scope, prefix: token.slice(0, PREFIX_LENGTH), digest: digestOf(token) };
  const [key] = await tx.apiKey.createManyAndReturn({ data, skipDuplicates: true });
  // Prefixes are short enough to clash now and then.
  return key ? { key, token } : insertKey(tx, name, scope);
}

export const createKey = requires('admin', ({ db }, name: string, scope: Scope) => {
  if (!name.trim() || Array.from(name).length > MAX_NAME_LENGTH || /\p{Cc}/u.test(name)) {
    throw invalid(`A key's name is one line of 1 to ${MAX_NAME_LENGTH} characters, not ${quote(name)}`);
  }
  return insertKey(db.prisma, name, scope);
});

/** Makes an admin key if the database has never had a key. */
export const createFirstKey = requires('admin', ({ db }: Context) =>
  db.transaction(async (tx) => {
    await lockExclusive(tx, 'first key');
    return (await tx.apiKey.count()) === 0 ? insertKey(tx, 'first admin', 'admin') : undefined;
  }),
);

export const listKeys = requires('admin', ({ db }) => db.prisma.apiKey.findMany({ orderBy: { id: 'asc' } }));

export const revokeKey = requires('admin', async ({ db }, prefix: string) => {
  const [key] = await db.prisma.apiKey.updateManyAndReturn({ where: { prefix }, data: { isActive: false } });
  if (key) return key;
  // A whole token given by mistake must not be echoed.
  const shown = quote(prefix.slice(0, PREFIX_LENGTH) + (prefix.length > PREFIX_LENGTH ? '…' : ''));
  throw notFound(`No key has the prefix ${shown}; a prefix is a token's first ${PREFIX_LENGTH} characters`);
});
