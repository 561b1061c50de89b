// The WebAssembly build of SQLite cannot take the locks that LNT's does, and makes a folder beside the file instead.
// So it is given a link in a folder of our own, and a statement counts only if the file stood still while it ran.
import { closeSync, copyFileSync, mkdtempSync, openSync, readSync, realpathSync } from 'node:fs';
import { rmSync, statSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import sqlite from 'node-sqlite3-wasm';
import { isSystemError, reasonFor } from '../../../formats/system-error.js';
import { cannotRead, type Source } from './source.js';

const MAGIC = 'SQLite format 3\0';
// Far enough to have the header's count of changes.
const HEAD_BYTES = 28;
const PAUSE_MS = 100;
const MAX_ATTEMPTS = 300;

export async function openSqlite(given: string, signal: AbortSignal): Promise<Source> {
  const path = checkedPath(given);
  const folder = mkdtempSync(join(tmpdir(), 'lntq-import-'));
  const link = join(folder, 'lnt.db');
  let open: { database: sqlite.Database; state: string } | undefined;

  function closeDatabase(): void {
    open?.database.close();
    open = undefined;
  }

  function databaseAt(state: string): sqlite.Database {
    // Its cache may hold pages from the middle of a write.
    if (open?.state === state) return open.database;
    closeDatabase();
    rmSync(`${link}-wal`, { force: true });
    if (headOf(`${path}-wal`).length > 0) copyFileSync(`${path}-wal`, `${link}-wal`);
    open = { database: new sqlite.Database(link, { readOnly: true }), state };
    // Which lets it read a write-ahead log without shared memory.
    open.database.exec('PRAGMA locking_mode = EXCLUSIVE');
    return open.database;
  }

  async function query<Row>(sql: string): Promise<Row[]> {
    for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      const state = stateOf(path);
      try {
        const rows = state === undefined ? undefined : databaseAt(state).all(sql);
        if (rows && stateOf(path) === state) return rows as Row[];
      } catch (error) {
        if (stateOf(path) === state) throw cannotRead(`${given}: ${reasonFor(error)}`);
      }
      await sleep(PAUSE_MS, undefined, { signal });
    }
    throw cannotRead(
      `${given} is being written all the time, or a crash has left its journal behind. ` +
        "Make a copy with sqlite3's .backup command, and import that",
    );
  }

  function close(): Promise<void> {
    closeDatabase();
    rmSync(folder, { recursive: true });
    return Promise.resolve();
  }

  try {
    symlinkSync(path, link);
    const tables = await query<{ name: string }>('SELECT name FROM sqlite_master');
    return { tables: new Set(tables.map(({ name }) => name)), query, close };
  } catch (error) {
    await close();
    throw error;
  }
}

function checkedPath(given: string): string {
  try {
    const path = realpathSync(given);
    if (headOf(path).toString('latin1').startsWith(MAGIC)) return path;
  } catch (error) {
    const isFolder = isSystemError(error, 'EISDIR');
    throw cannotRead(
      `${given}: ${isFolder ? 'it is a folder; name the file, usually data/lnt.db' : reasonFor(error)}`,
    );
  }
  throw cannotRead(
    `${given} is not an SQLite file. Unpack an archive first, and load a dump into PostgreSQL and give that URL`,
  );
}

/** Changes whenever the database does. Undefined while it is half written. */
function stateOf(path: string): string | undefined {
  const files = [path, `${path}-wal`].map((file) => {
    const stats = statSync(file, { bigint: true, throwIfNoEntry: false });
    return [stats?.size, stats?.mtimeNs, headOf(file).toString('hex')];
  });
  // A journal starts with zeros until just before the database itself is written to.
  return headOf(`${path}-journal`)[0] ? undefined : files.join();
}

/** Empty if there is no such file. */
function headOf(path: string): Buffer {
  const head = Buffer.alloc(HEAD_BYTES);
  let file: number;
  try {
    file = openSync(path, 'r');
  } catch (error) {
    if (isSystemError(error, 'ENOENT')) return Buffer.alloc(0);
    throw error;
  }
  try {
    return head.subarray(0, readSync(file, head));
  } finally {
    closeSync(file);
  }
}
