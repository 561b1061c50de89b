import { readFile } from 'node:fs/promises';
import type { Reply } from '../../api/reply.js';

/** The client commands as one file, which the build makes from the same source as this server. */
export async function smallClient(): Promise<Reply> {
  return {
    status: 200,
    headers: { 'content-type': 'text/javascript; charset=utf-8' },
    body: await readFile(new URL('../../small-client/client.mjs', import.meta.url)),
  };
}
