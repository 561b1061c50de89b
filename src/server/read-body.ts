import type { IncomingMessage, ServerResponse } from 'node:http';
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { ApiError, invalid } from '../api/errors.js';
import { quote } from '../formats/format-error.js';
import { isGzip } from '../formats/text.js';

export const MIB = 2 ** 20;

function tooLarge(limit: number): ApiError {
  return new ApiError(413, `The body is over the limit of ${limit / MIB} MiB for this request`);
}

/** The body, unzipped, and no longer than `limit` either before or after. */
export async function readBody(
  request: IncomingMessage,
  response: ServerResponse,
  limit: number,
): Promise<Uint8Array> {
  const encoding = request.headers['content-encoding']?.trim().toLowerCase() ?? '';
  const zipped = /^(x-)?gzip$/.test(encoding);
  if (!zipped && encoding !== '' && encoding !== 'identity') {
    throw invalid(`The Content-Encoding ${quote(encoding)} is not supported; use gzip or none`);
  }
  if (Number(request.headers['content-length']) > limit) throw tooLarge(limit);
  if (/100-continue/i.test(request.headers.expect ?? '')) response.writeContinue();

  const bytes = await collect(request, limit);
  return unzipFile(zipped ? await unzip(bytes, limit) : bytes, limit);
}

/** A file that was saved gzipped comes with no header to say so. */
export async function unzipFile(bytes: Uint8Array, limit: number): Promise<Uint8Array> {
  return isGzip(bytes) ? unzip(bytes, limit) : bytes;
}

async function collect(request: IncomingMessage, limit: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    // The connection has to outlive a refusal, or the client would never hear it.
    for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (size > limit) break;
      chunks.push(chunk);
    }
  } catch {
    throw invalid('The connection closed before the body was complete');
  }
  if (size <= limit) return Buffer.concat(chunks, size);
  request.resume();
  throw tooLarge(limit);
}

async function unzip(bytes: Uint8Array, limit: number): Promise<Buffer> {
  try {
    return await promisify(gunzip)(bytes, { maxOutputLength: limit, chunkSize: 256 * 1024 });
  } catch (error) {
    if (error instanceof RangeError) throw tooLarge(limit);
    throw invalid(`The body is not valid gzip: ${(error as Error).message}`);
  }
}
