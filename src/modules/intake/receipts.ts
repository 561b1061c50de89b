import { conflict, invalid } from '../../api/errors.js';
import type { Transaction } from '../../db/client.js';
import { lockExclusive } from '../../db/locks.js';
import { quote } from '../../formats/format-error.js';
import type { Suite } from '../suites/suite.js';

/** The answer to a submission. */
export interface Receipt {
  runUuid: string;
  warnings: string[];
  /** What this request created, which for a repeat is nothing. */
  added: { machines: number; runs: number; tests: number };
}

const MAX_KEY_LENGTH = 256;

/** Runs `store` unless the idempotency key has been used, in which case the first answer stands. */
export async function onceFor(
  tx: Transaction,
  suite: Suite,
  key: string,
  digest: string,
  store: () => Promise<Receipt>,
): Promise<Receipt> {
  if (key.length > MAX_KEY_LENGTH)
    throw invalid(`The idempotency key ${quote(key)} is over ${MAX_KEY_LENGTH} characters`);
  const id = { suiteId: suite.id, key };

  // A retry may come while the first attempt is still being stored.
  await lockExclusive(tx, `receipt ${suite.id} ${key}`);
  const first = await tx.receipt.findUnique({ where: { suiteId_key: id } });
  if (first && first.digest !== digest) {
    throw conflict(`The idempotency key ${quote(key)} was used for another report; give each report its own`);
  }
  if (first)
    return { runUuid: first.runUuid, warnings: first.warnings, added: { machines: 0, runs: 0, tests: 0 } };

  const receipt = await store();
  await tx.receipt.create({ data: { ...id, digest, runUuid: receipt.runUuid, warnings: receipt.warnings } });
  return receipt;
}
