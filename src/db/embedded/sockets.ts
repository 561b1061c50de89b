import { once } from 'node:events';
import { lutimes, mkdtemp, rm, symlink } from 'node:fs/promises';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isSystemError } from '../../formats/system-error.js';

// A socket's path ends at 103 bytes on macOS and 107 on Linux, and the file's name needs room too.
const LONGEST_FOLDER = 80;
const HOUR = 3_600_000;

export interface ShortPath {
  path: string;
  release: () => Promise<void>;
}

/**
 * A path to the folder that is short enough for the sockets in it. A deep folder gets a link rather than sockets
 * elsewhere, so that processes with different temporary folders still find each other.
 */
export async function shortPathTo(folder: string): Promise<ShortPath> {
  if (Buffer.byteLength(folder) <= LONGEST_FOLDER) return { path: folder, release: () => Promise.resolve() };

  const base = Buffer.byteLength(join(tmpdir(), 'lntq-XXXXXX/db')) <= LONGEST_FOLDER ? tmpdir() : '/tmp';
  const parent = await mkdtemp(join(base, 'lntq-'));
  const path = join(parent, 'db');
  await symlink(folder, path);
  // Systems clear temporary files that look unused.
  const keepFresh = setInterval(() => {
    lutimes(path, new Date(), new Date()).catch(() => undefined);
  }, HOUR).unref();
  return {
    path,
    async release() {
      clearInterval(keepFresh);
      await rm(parent, { recursive: true, force: true });
    },
  };
}

export async function isListening(path: string): Promise<boolean> {
  const socket = connect(path);
  try {
    await once(socket, 'connect');
    return true;
  } catch (error) {
    // Any other failure, such as a full backlog, does not show that the listener is gone.
    return !isSystemError(error, 'ECONNREFUSED', 'ENOENT', 'ENOTSOCK');
  } finally {
    socket.destroy();
  }
}
