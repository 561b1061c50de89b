import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { afterAll } from '@jest/globals';
import { spawnCli } from '../../support/server.js';
import { scratchFolder } from '../support.js';

export const folder = scratchFolder();

/** Writes a file in a folder of its own, and gives its path. An object is written as JSON. */
export function fileOf(content: string | object, name = 'file') {
  const path = join(mkdtempSync(join(folder, 'f')), name);
  const asItIs = typeof content === 'string' || ArrayBuffer.isView(content);
  writeFileSync(path, asItIs ? (content as string) : JSON.stringify(content));
  return path;
}

/** Empties the variables of any CI job that is running these tests. */
export const NO_JOB = Object.fromEntries(
  Object.keys(process.env).flatMap((name) => (/^(GITHUB_|GITLAB_|CI_)/.test(name) ? [[name, '']] : [])),
);

export function lntq(args: string[], { env = {}, input = '' as string | Uint8Array } = {}) {
  // Keeps git from finding this checkout.
  const { child, exited } = spawnCli(args, { ...NO_JOB, GIT_DIR: join(folder, 'none'), ...env });
  child.stdin.on('error', () => undefined).end(input);
  return exited;
}

export function git(...args: string[]) {
  const identity = ['-c', 'user.name=T', '-c', 'user.email=t@example.com', '-c', 'commit.gpgsign=false'];
  return execFileSync('git', [...identity, ...args], { cwd: folder, stdio: 'pipe' })
    .toString()
    .trim();
}

export interface Seen {
  method: string;
  url: string;
  headers: IncomingHttpHeaders;
  body: Buffer;
  time: number;
}

const closers: (() => void)[] = [];
afterAll(() => closers.forEach((close) => close()));

export async function mockServer(respond: (response: ServerResponse, request: Seen) => unknown) {
  const seen: Seen[] = [];
  const server = createServer(async (request, response) => {
    const { method = '', url = '', headers } = request;
    seen.push({ method, url, headers, body: await buffer(request), time: Date.now() });
    respond(response, seen.at(-1)!);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const close = () => void server.close().closeAllConnections();
  closers.push(close);
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, seen, close };
}
