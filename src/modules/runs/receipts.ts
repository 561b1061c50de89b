import { conflict, invalid } from '../../api/errors.js';
import type { Transaction } from '../../db/client.js';
import { digestOf } from '../../db/digest.js';
import { lockExclusive } from '../../db/locks.js';
import { readTextMap } from '../../formats/fields.js';
import { quote } from '../../formats/format-error.js';
import { isJsonObject } from '../../formats/json.js';
import type { Suite } from '../suites/suite.js';

/** The answer to a submission. */
export interface Receipt {
  runUuid: string;
  warnings: string[];
  /** What this request created, which for a repeat is nothing. */
  added: { machines: number; runs: number; tests: number };
}

const MAX_KEY_LENGTH = 256;

function digestOfReport(document: unknown): string {
  // The orders 1.1 and 1.10 parse to the same number, so the run's values count as they were spelt.
  const run = isJsonObject(document) && isJsonObject(document.run) ? readTextMap(document.run) : null;
  return digestOf(JSON.stringify([document, run]));
}

/** Runs `store` unless the idempotency key has been used, in which case the first answer stands. */
export async function onceFor(
  tx: Transaction,
  suite: Suite,
  key: string,
  document: unknown,
  store: () => Promise<Receipt>,
): Promise<Receipt> {
  if (key.length > MAX_KEY_LENGTH)
    throw invalid(`The idempotency key ${quote(key)} is over ${MAX_KEY_LENGTH} characters`);
  const digest = digestOfReport(document);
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
