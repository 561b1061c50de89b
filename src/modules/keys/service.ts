import { randomBytes } from 'node:crypto';
import { requires } from '../../api/authorize.js';
import type { Context } from '../../api/context.js';
import { notFound } from '../../api/errors.js';
import type { Transaction } from '../../db/client.js';
import { digestOf } from '../../db/sha256.js';
import type { ApiKey, Scope } from '../../db/generated/client.js';
import { lockExclusive } from '../../db/locks.js';
import { quote } from '../../formats/format-error.js';
import { type KeyInput, type KeyTerms, readKeyInput } from './input.js';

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

/** What both APIs say of a key's members. */
export const KEY_MEANINGS = {
  suites: 'The names of the only suites that exist for it; null for all suites.',
  newSuites:
    'The names of the only suites that are to exist for it, which need not exist yet. By default it has all, as an admin key must.',
  expiresAt: 'When it stops working; null for never.',
  isActive: 'False once the key is revoked or has expired.',
};

export const suitesOf = ({ suites }: ApiKey): string[] | null => (suites.length > 0 ? suites : null);

export function stateOf({ isActive, expiresAt }: ApiKey): 'active' | 'revoked' | 'expired' {
  if (!isActive) return 'revoked';
  return expiresAt && expiresAt <= new Date() ? 'expired' : 'active';
}

async function insertKey(tx: Transaction, terms: KeyTerms): Promise<NewKey> {
  const token = randomBytes(TOKEN_BYTES).toString('hex');
  const data = { ...terms, prefix: token.slice(0, PREFIX_LENGTH), digest: digestOf(token) };
  const [key] = await tx.apiKey.createManyAndReturn({ data, skipDuplicates: true });
  // Prefixes are short enough to clash now and then.
  return key ? { key, token } : insertKey(tx, terms);
}

export const createKey = requires('admin', ({ db }, input: KeyInput) =>
  insertKey(db.prisma, readKeyInput(input)),
);

/** Makes an admin key if the database has never had a key. */
export const createFirstKey = requires('admin', ({ db }: Context) =>
  db.transaction(async (tx) => {
    await lockExclusive(tx, 'first key');
    if ((await tx.apiKey.count()) > 0) return undefined;
    return insertKey(tx, readKeyInput({ name: 'first admin', scope: 'admin' }));
  }),
);

export const getCaller = requires('read', ({ caller }) => caller);

export const listKeys = requires('admin', ({ db }) => db.prisma.apiKey.findMany({ orderBy: { id: 'asc' } }));

export const revokeKey = requires('admin', async ({ db }, prefix: string) => {
  const [key] = await db.prisma.apiKey.updateManyAndReturn({ where: { prefix }, data: { isActive: false } });
  if (key) return key;
  // A whole token given by mistake must not be echoed.
  const shown = quote(prefix.slice(0, PREFIX_LENGTH) + (prefix.length > PREFIX_LENGTH ? '…' : ''));
  throw notFound(`No key has the prefix ${shown}; a prefix is a token's first ${PREFIX_LENGTH} characters`);
});
