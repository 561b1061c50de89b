import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readdir, rm } from 'node:fs/promises';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { isListening } from './sockets.js';

/** A server keeps the folder; a command is worth waiting for. */
export type Role = 'server' | 'command';

export type Attempt = { release: () => Promise<void> } | { rivals: Role[] };

/**
 * Tries once to take the folder. A claim is a listening socket, which dies with its process whatever becomes of the
 * process id. Each process claims first and looks second, so two can never both win; both may lose, and try again.
 */
export async function tryLock(folder: string, role: Role): Promise<Attempt> {
  const own = `${role}-${randomBytes(4).toString('hex')}.lock`;
  const server = createServer((socket) => socket.destroy()).unref();
  // The folder's owner must be able to probe a claim that root left.
  await once(server.listen({ path: join(folder, own), writableAll: true }), 'listening');
  async function release(): Promise<void> {
    await once(server.close(), 'close');
  }

  try {
    const others = (await readdir(folder)).filter((name) => roleOf(name) && name !== own);
    const live = await Promise.all(others.map((name) => isListening(join(folder, name))));
    const rivals = others.filter((_, index) => live[index]).flatMap((name) => roleOf(name) ?? []);
    if (rivals.length > 0) {
      await release();
      return { rivals };
    }
    await Promise.all(others.map((name) => rm(join(folder, name), { force: true })));
    return { release };
  } catch (error) {
    await release();
    throw error;
  }
}

function roleOf(name: string): Role | undefined {
  return (['server', 'command'] as const).find((role) => name.startsWith(`${role}-`));
}
