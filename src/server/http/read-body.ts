import type { IncomingMessage, ServerResponse } from 'node:http';
import { createGunzip } from 'node:zlib';
import { LARGE_BODY_BYTES } from '../../api/body.js';
import { ApiError, invalid } from '../../api/errors.js';
import { quote } from '../../formats/format-error.js';
import { MIB } from '../../formats/sizes.js';
import { isGzip } from '../../formats/syntax/text.js';
import type { Turn } from './admission.js';

function tooLarge(limit: number): ApiError {
  return new ApiError(413, `The body is over the limit of ${limit / MIB} MiB for this request`);
}

/** The body, unzipped, and no longer than `limit` either before or after. Once it proves large, it waits its turn. */
export async function readBody(
  request: IncomingMessage,
  response: ServerResponse,
  limit: number,
  turn: Turn,
): Promise<Uint8Array> {
  const encoding = request.headers['content-encoding']?.trim().toLowerCase() ?? '';
  const zipped = /^(x-)?gzip$/.test(encoding);
  if (!zipped && encoding !== '' && encoding !== 'identity') {
    throw invalid(`The Content-Encoding ${quote(encoding)} is not supported; use gzip or none`);
  }
  const declared = Number(request.headers['content-length']);
  if (declared > limit) throw tooLarge(limit);
  if (declared > LARGE_BODY_BYTES) await turn.enter();
  if (/100-continue/i.test(request.headers.expect ?? '')) response.writeContinue();

  const bytes = await collect(request, limit, turn);
  return unzipFile(zipped ? await unzip(bytes, limit, turn) : bytes, limit, turn);
}

/** A file that was saved gzipped comes with no header to say so. */
export async function unzipFile(bytes: Uint8Array, limit: number, turn: Turn): Promise<Uint8Array> {
  return isGzip(bytes) ? unzip(bytes, limit, turn) : bytes;
}

async function collect(request: IncomingMessage, limit: number, turn: Turn): Promise<Buffer> {
  // A short body has all come by the time that its key has been checked, and iterating a stream is slow.
  if (request.complete && request.readableLength <= Math.min(limit, LARGE_BODY_BYTES))
    return (request.read() as Buffer | null) ?? Buffer.alloc(0);
  try {
    // The connection has to outlive a refusal, or the client would never hear it.
    return await gather(request.iterator({ destroyOnReturn: false }), limit, turn);
  } catch (error) {
    if (!(error instanceof ApiError)) throw invalid('The connection closed before the body was complete');
    request.resume();
    throw error;
  }
}

async function unzip(bytes: Uint8Array, limit: number, turn: Turn): Promise<Buffer> {
  try {
    return await gather(createGunzip({ chunkSize: 256 * 1024 }).end(bytes), limit, turn);
  } catch (error) {
    if (error instanceof ApiError) throw error;
    throw invalid(`The body is not valid gzip: ${(error as Error).message}`);
  }
}

async function gather(source: AsyncIterable<Buffer>, limit: number, turn: Turn): Promise<Buffer> {
  const first: Buffer[] = [];
  let large: Buffer | undefined;
  let size = 0;
  for await (const chunk of source) {
    if (size + chunk.length > limit) throw tooLarge(limit);
    if (!large && size + chunk.length > LARGE_BODY_BYTES) {
      await turn.enter();
      // Only the pages that get written take memory, and there is no long copy at the end.
      large = Buffer.allocUnsafeSlow(limit);
      Buffer.concat(first).copy(large);
    }
    if (large) chunk.copy(large, size);
    else first.push(chunk);
    size += chunk.length;
  }
  return large?.subarray(0, size) ?? Buffer.concat(first, size);
}
