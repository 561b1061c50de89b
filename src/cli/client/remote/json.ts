import { randomUUID } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { isJsonObject } from '../../../formats/syntax/json/read.js';
import { sendTo } from './redirects.js';
import type { Call, Reply } from './round-trip.js';
import { withRetries } from './retry.js';
import { notLntq, refusal, ServerError } from './server-error.js';
import type { Server } from './options.js';

type Answer = Record<string, unknown>;

/** `path` is what follows `/api/v5`, with any query. */
export function getJson(server: Server, path: string): Promise<Answer> {
  return withRetries(server.retries, () => attempt(server, path, { method: 'GET' }));
}

/** Every attempt has the same idempotency key, so one whose answer was lost is not stored twice. */
export function postJson(server: Server, path: string, document: unknown, method = 'POST'): Promise<Answer> {
  const call = {
    method,
    headers: {
      'content-type': 'application/json',
      'content-encoding': 'gzip',
      'idempotency-key': randomUUID(),
    },
    body: gzipSync(JSON.stringify(document)),
  };
  return withRetries(server.retries, () => attempt(server, path, call));
}

async function attempt(server: Server, path: string, call: Call): Promise<Answer> {
  const headers = { ...call.headers, ...(server.token && { authorization: `Bearer ${server.token}` }) };
  const { reply, route, deadEnd } = await sendTo(server.root, `/api/v5${path}`, { ...call, headers });
  if (deadEnd) throw notLntq(server.root, deadEnd);
  return readAnswer(server, route, reply);
}

function readAnswer({ root, token }: Server, route: string, reply: Reply): Answer {
  const body = parseOrNothing(reply.text);
  if (reply.status === 401 && token === undefined) {
    throw new ServerError(`${root} needs a token; set LNTQ_TOKEN or give --token`, { status: 401 });
  }
  if (reply.status >= 300) throw refusal(route, reply, body);
  if (!isJsonObject(body)) throw notLntq(route, 'no JSON object');
  return body;
}

export function parseOrNothing(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
