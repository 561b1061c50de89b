import { randomUUID } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { unescape } from 'node:querystring';
import type { Logger } from 'pino';
import type { Metrics } from '../metrics.js';
import { withoutKey } from './key-prefix.js';

/** What is learnt of a request while it is served. */
export interface RequestRecord {
  id: string;
  route: string;
  key?: string | undefined;
}

const SANE_ID = /^[\w.:=+/-]{1,128}$/;
// A key is revoked by the start of its token.
const TOKENS = /[0-9a-f]{64,}|(?<=\/api-keys\/).+/gi;
const HIDDEN = '[hidden]';
const MAX_PATH_LENGTH = 1000;
/** As nginx logs a connection that closed before there was a response. */
const HUNG_UP = 499;

/** Logs a failure under a request's id, or else under one of its own, and gives the id. */
export function errorLogger(log: Logger, requestId?: string): (error: unknown) => string {
  return (error) => {
    const id = requestId ?? randomUUID();
    log.error({ id, err: error }, 'A request failed');
    return id;
  };
}

/** Gives each request an id, and logs and counts it when it is over. Queries, headers and bodies are never logged. */
export function createRequestLog(
  log: Logger,
  adminToken: string | undefined,
  count: Metrics['count'],
): (request: IncomingMessage, response: ServerResponse) => RequestRecord {
  const hide = (text: string): string =>
    (adminToken ? text.replaceAll(adminToken, HIDDEN) : text).replace(TOKENS, HIDDEN);

  function pathOf(url: string): string {
    const [path = ''] = hide(url).split('?', 1);
    return withoutKey(hide(unescape(withoutKey(path)))).slice(0, MAX_PATH_LENGTH);
  }

  return (request, response) => {
    const { method = '', url = '', headers, socket } = request;
    const sent = String(headers['x-request-id'] ?? '');
    const id = SANE_ID.test(sent) && hide(sent) === sent ? sent : randomUUID();
    const record: RequestRecord = { id, route: 'other' };
    const start = performance.now();
    const bytesBefore = socket.bytesWritten;
    response.setHeader('x-request-id', id);

    // Node also finishes a response whose connection broke under it.
    let isWhole = false;
    response.once('finish', () => (isWhole = !socket.destroyed));
    response.once('close', () => {
      const ms = Math.round((performance.now() - start) * 10) / 10;
      const status = response.headersSent ? response.statusCode : HUNG_UP;
      count({ route: record.route, method, status }, ms / 1000);
      const bytes = socket.bytesWritten - bytesBefore;
      log.info(
        { id, method, path: pathOf(url), status, ms, bytes, key: record.key },
        isWhole ? 'Answered' : 'The connection closed early',
      );
    });
    return record;
  };
}
