import { Busboy } from '@fastify/busboy';
import { bufferOf } from './body.js';
import { ApiError, invalid } from './errors.js';
import { forEachPaced, runPaced } from './pace.js';

/** The value stays bytes, so that nothing is replaced before the reader of text sees it. */
export type FormField = [name: string, value: Uint8Array];

const MAX_FIELDS = 1000;
const SLICE_BYTES = 2 ** 16;
const PERCENT = 0x25;
const PLUS = 0x2b;
const SPACE = 0x20;
const HEX_VALUES = Int8Array.from({ length: 256 }, (_, byte) =>
  '0123456789abcdef'.indexOf(String.fromCharCode(byte).toLowerCase()),
);

/** Reads a multipart form, or else a URL-encoded one. */
export async function parseForm(body: Uint8Array, contentType = ''): Promise<FormField[]> {
  const bytes = bufferOf(body);
  return /^multipart\//i.test(contentType)
    ? parseMultipart(bytes, contentType)
    : runPaced(parseUrlEncoded(bytes));
}

function tooManyFields(): ApiError {
  return new ApiError(413, `The form is over the limit of ${MAX_FIELDS} fields`);
}

async function parseMultipart(body: Buffer, contentType: string): Promise<FormField[]> {
  const parts: [string, Buffer[]][] = [];
  try {
    await new Promise((resolve, reject) => {
      const headers = { 'content-type': contentType };
      // Busboy would decode a part that is not a file, and replace what is not UTF-8.
      const busboy = new Busboy({ headers, isPartAFile: () => true, limits: { parts: MAX_FIELDS } })
        .on('file', (name, stream) => {
          const chunks: Buffer[] = [];
          parts.push([name, chunks]);
          stream.on('data', (chunk: Buffer) => chunks.push(chunk)).on('error', reject);
        })
        .on('partsLimit', () => {
          reject(tooManyFields());
        })
        .on('error', reject)
        .on('finish', () => {
          resolve(undefined);
        });
      forEachPaced(slicesOf(body), (slice) => busboy.write(slice))
        .then(() => busboy.end())
        .catch(reject);
    });
  } catch (error) {
    if (error instanceof ApiError) throw error;
    throw invalid(`The body is not a valid multipart form: ${(error as Error).message}`);
  }
  const fields: FormField[] = [];
  for (const [name, chunks] of parts) fields.push([name, await join(chunks)]);
  return fields;
}

function* slicesOf(bytes: Buffer): Generator<Buffer> {
  for (let at = 0; at < bytes.length; at += SLICE_BYTES) yield bytes.subarray(at, at + SLICE_BYTES);
}

async function join(chunks: readonly Buffer[]): Promise<Buffer> {
  const whole = Buffer.alloc(chunks.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  await forEachPaced(chunks, (chunk) => (at += chunk.copy(whole, at)));
  return whole;
}

function* parseUrlEncoded(body: Buffer): Generator<void, FormField[]> {
  const fields: FormField[] = [];
  for (let start = 0; start < body.length;) {
    if (fields.length === MAX_FIELDS) throw tooManyFields();
    const pair = before('&', body.subarray(start));
    const name = before('=', pair);
    fields.push([
      (yield* percentDecode(name)).toString(),
      yield* percentDecode(pair.subarray(name.length + 1)),
    ]);
    start += pair.length + 1;
  }
  return fields;
}

function before(separator: string, bytes: Buffer): Buffer {
  const end = bytes.indexOf(separator);
  return end < 0 ? bytes : bytes.subarray(0, end);
}

function* percentDecode(encoded: Buffer): Generator<void, Buffer> {
  const decoded = Buffer.alloc(encoded.length);
  const digitAt = (at: number): number => HEX_VALUES[encoded[at] ?? 0] ?? -1;
  let length = 0;
  for (let at = 0; at < encoded.length; at++) {
    let byte = encoded[at] ?? 0;
    if (byte === PLUS) byte = SPACE;
    else if (byte === PERCENT) {
      const high = digitAt(++at);
      const low = digitAt(++at);
      // A sender that left this unencoded did the same to '+', which would silently become a space.
      if (high < 0 || low < 0) {
        throw invalid(
          "The form has a '%' that starts no escape; URL-encode each field, or send a multipart form",
        );
      }
      byte = high * 16 + low;
    }
    decoded[length++] = byte;
    if (length % SLICE_BYTES === 0) yield;
  }
  return decoded.subarray(0, length);
}
