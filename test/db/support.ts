import { mkdtempSync, realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from '@jest/globals';
import pg from 'pg';
import { SetupError } from '../../src/db/setup-error.js';

export function tempFolder() {
  return realpathSync(mkdtempSync(join(tmpdir(), 'lntq-test-')));
}

export async function query(url: string, sql: string) {
  const client = new pg.Client({ connectionString: url });
  client.on('error', () => undefined);
  await client.connect();
  try {
    return (await client.query(sql)).rows;
  } finally {
    await client.end();
  }
}

export async function eventually(check: () => unknown) {
  const deadline = Date.now() + 20_000;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(25);
    }
  }
}

export async function expectSetupError(attempt: Promise<unknown>, message: RegExp | string) {
  await expect(attempt).rejects.toThrow(SetupError);
  await expect(attempt).rejects.toThrow(message);
  await expect(attempt).rejects.not.toThrow('\n');
}
