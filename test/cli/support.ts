import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect } from '@jest/globals';

/** A folder that goes when the file's tests are over. Call it after registering what stops its users. */
export function scratchFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'lntq-test-')));
  afterAll(() => rmSync(folder, { recursive: true }));
  return folder;
}

interface Exit {
  status: number;
  stdout: string;
  stderr: string;
}

/** Expects a command to fail with this status, and to print one line that has each of `words`. */
export async function expectOneLine(status: number, pending: Promise<Exit>, ...words: string[]) {
  const exit = await pending;
  expect(exit).toEqual({ status, stdout: '', stderr: expect.stringMatching(/^error: .*\n$/) });
  for (const word of words) expect(exit.stderr).toContain(word);
  return exit.stderr;
}
