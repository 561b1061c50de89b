import { createHash } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { finished } from 'node:stream';
import { promisify } from 'node:util';
import { constants, gzip } from 'node:zlib';
import type { Reply } from '../../api/reply.js';
import { METHODS } from '../../api/rest/route.js';
import { STREAM_HEADERS, writeStream } from './stream.js';

// Below this, compression saves less than it costs.
const MIN_COMPRESSED_BYTES = 1024;

export const COMMON_HEADERS = {
  'access-control-allow-origin': '*',
  'access-control-expose-headers': 'ETag, Location, X-Request-Id',
  'x-content-type-options': 'nosniff',
  vary: 'Accept, Accept-Encoding',
};

export const PREFLIGHT: Reply = {
  status: 204,
  headers: {
    'access-control-allow-methods': METHODS.join(', '),
    // The wildcard is for what clients add, such as Apollo's name and version. It does not cover Authorization.
    'access-control-allow-headers':
      'Authorization, Content-Type, Content-Encoding, If-None-Match, Idempotency-Key, X-Request-Id, *',
    'access-control-max-age': '86400',
  },
};

/** Writes a reply with what every response has: CORS, and an ETag and compression where they apply. */
export async function send(
  request: IncomingMessage,
  response: ServerResponse,
  reply: Reply,
  drainMs: number,
): Promise<void> {
  const headers: Record<string, string> = { ...COMMON_HEADERS, ...reply.headers };
  if (reply.stream) {
    response.writeHead(reply.status, { ...headers, ...STREAM_HEADERS });
    return writeStream(request, response, reply.stream);
  }
  let body = typeof reply.body === 'string' ? Buffer.from(reply.body) : reply.body;

  if (body && reply.status === 200 && (request.method === 'GET' || request.method === 'HEAD')) {
    const tag = `"${createHash('sha1').update(body).digest('base64url')}"`;
    headers.etag = `W/${tag}`;
    headers['cache-control'] = 'private, no-cache';
    if (matchesAny(request.headers['if-none-match'], tag)) {
      response.writeHead(304, headers).end();
      return;
    }
  }
  if (body && body.length >= MIN_COMPRESSED_BYTES && acceptsGzip(request.headers['accept-encoding'])) {
    body = await promisify(gzip)(body, { level: constants.Z_BEST_SPEED, chunkSize: 256 * 1024 });
    headers['content-encoding'] = 'gzip';
  }
  if (body) headers['content-length'] = String(body.length);
  response.writeHead(reply.status, headers);
  if (request.complete) {
    response.end(body);
    return;
  }
  // Ending may close the connection, and a client that is still sending would see a broken pipe, not the reply.
  if (body) response.write(body);
  const limit = setTimeout(() => response.destroy(), drainMs).unref();
  finished(request.resume(), () => {
    clearTimeout(limit);
    response.end();
  });
}

function matchesAny(ifNoneMatch: string | undefined, tag: string): boolean {
  return (ifNoneMatch ?? '').split(',').some((each) => ['*', tag, `W/${tag}`].includes(each.trim()));
}

function acceptsGzip(acceptEncoding: string | undefined): boolean {
  const offers = (acceptEncoding ?? '').toLowerCase().replaceAll(' ', '').split(',');
  const offerOf = (name: string): string | undefined => offers.find((offer) => offer.split(';')[0] === name);
  const offer = offerOf('gzip') ?? offerOf('*');
  return offer !== undefined && !/;q=0(\.0*)?$/.test(offer);
}
