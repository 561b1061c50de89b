import { randomUUID } from 'node:crypto';
import { type ServerResponse, STATUS_CODES } from 'node:http';
import type { Duplex } from 'node:stream';
import type { Logger } from 'pino';
import { ApiError, invalid } from '../../api/errors.js';
import { errorReply, type Reply } from '../../api/reply.js';
import { COMMON_HEADERS } from './send.js';

// A query string can name many tests of 2,000 bytes each.
export const MAX_HEADER_BYTES = 128 * 1024;
const LINGER_MS = 5000;

type ParseError = NodeJS.ErrnoException & { reason?: string };

const refused = new WeakSet<Duplex>();

/**
 * Answers what Node's parser has rejected; `latest` is the connection's last response, if that is still open. Node
 * itself would close at once, which resets a connection that has unread input, and so loses the answer.
 */
export function refuseUnreadable(
  error: ParseError,
  socket: Duplex,
  latest: ServerResponse | undefined,
  log: Logger,
): void {
  // The parser fails again at each later chunk.
  if (socket.destroyed || refused.has(socket)) return;
  refused.add(socket);

  function close(text = ''): void {
    if (socket.writable) socket.end(text);
    setTimeout(() => socket.destroy(), LINGER_MS).unref();
  }
  function refuseNext(): void {
    const [id, reply] = [randomUUID(), replyTo(error)];
    if (socket.writable) log.info({ id, status: reply.status }, 'The request could not be read');
    close(onTheWire(reply, id));
  }

  if (!latest) refuseNext();
  // The fault lies after a whole request, which is owed its own answer first.
  else if (latest.req.complete) latest.once('close', refuseNext);
  else if (latest.headersSent) close();
  else close(onTheWire(replyTo(error), String(latest.getHeader('x-request-id'))));
}

function replyTo({ code, reason, message }: ParseError): Reply {
  if (code === 'HPE_HEADER_OVERFLOW') {
    const words = `The URL and headers are over the limit of ${MAX_HEADER_BYTES / 1024} KiB`;
    return { ...errorReply(new ApiError(413, words)), status: 431 };
  }
  if (code === 'ERR_HTTP_REQUEST_TIMEOUT')
    return { ...errorReply(invalid('The headers took longer than --client-timeout')), status: 408 };
  const isInUrl = code === 'HPE_INVALID_URL' || code === 'HPE_INVALID_CONSTANT';
  const hint = isInUrl ? '; percent-encode any space or non-ASCII character in the URL' : '';
  return errorReply(invalid(`The request is not valid HTTP (${reason ?? message})${hint}`));
}

function onTheWire({ status, headers, body = '' }: Reply, id: string): string {
  const own = { 'x-request-id': id, 'content-length': Buffer.byteLength(body), connection: 'close' };
  const lines = Object.entries({ ...COMMON_HEADERS, ...headers, ...own }).map((pair) => pair.join(': '));
  return [`HTTP/1.1 ${status} ${STATUS_CODES[status] ?? ''}`, ...lines, '', body].join('\r\n');
}
