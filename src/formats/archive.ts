// A backup's bytes; docs/guides/backups.md describes them.
import { createHash } from 'node:crypto';
import { promisify } from 'node:util';
import { deflate, inflate } from 'node:zlib';
import { z } from 'zod';
import { FormatError } from './format-error.js';

const VERSION = 1;
export const MAGIC = 'lntq backup ';
const SIGNATURE = `${MAGIC}${VERSION}\n`;
const KIND = { manifest: 'M', rows: 'R', endOfTable: 'T', end: 'E' } as const;
const HEAD_BYTES = 5;
const DIGEST_BYTES = 32;
const ROWS_BYTES = 1 << 20;
const LARGEST_BLOCK = 4 * ROWS_BYTES;

const MANIFEST = z.object({
  createdAt: z.iso.datetime(),
  migrations: z.array(z.object({ name: z.string(), checksum: z.string() })).min(1),
  tables: z.array(z.object({ name: z.string(), columns: z.array(z.string()) })),
  sequences: z.array(z.object({ name: z.string(), value: z.string() })),
});

export type Manifest = z.infer<typeof MANIFEST>;
export type Table = Manifest['tables'][number];

/** Gives the bytes at this place, or fewer where the archive ends. */
export type ReadAt = (position: number, length: number) => Promise<Buffer>;

export interface Archive {
  manifest: Manifest;
  /** The rows of the manifest's next table. No byte is given before its checksum has passed. */
  nextRows: () => AsyncGenerator<Buffer>;
  /** Reads past the manifest's next table, checking it all the same. */
  skipRows: () => Promise<void>;
  /** Checks that the archive ends after its last table. */
  finish: () => Promise<void>;
}

/** Each digest covers the one before, so that no block can be dropped, repeated or moved. */
const digestOf = (previous: Buffer, head: Buffer, body: Buffer): Buffer =>
  createHash('sha256').update(previous).update(head).update(body).digest();

export async function* writeArchive(
  manifest: Manifest,
  rowsOf: (table: Table) => AsyncIterable<Buffer>,
): AsyncGenerator<Buffer> {
  let digest: Buffer = Buffer.from(SIGNATURE);
  async function block(kind: string, content: Buffer | string = ''): Promise<Buffer> {
    const body = await promisify(deflate)(content, { level: 3 });
    const head = Buffer.alloc(HEAD_BYTES, kind);
    head.writeUInt32BE(body.length, 1);
    digest = digestOf(digest, head, body);
    return Buffer.concat([head, body, digest]);
  }

  yield Buffer.from(SIGNATURE);
  yield await block(KIND.manifest, JSON.stringify(manifest));
  for (const table of manifest.tables) {
    for await (const rows of inPieces(rowsOf(table))) yield await block(KIND.rows, rows);
    yield await block(KIND.endOfTable);
  }
  yield await block(KIND.end);
}

async function* inPieces(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let piece = Buffer.alloc(ROWS_BYTES);
  let filled = 0;
  for await (const chunk of chunks) {
    for (let taken = 0; taken < chunk.length;) {
      const count = chunk.copy(piece, filled, taken);
      taken += count;
      filled += count;
      if (filled < ROWS_BYTES) continue;
      yield piece;
      piece = Buffer.alloc(ROWS_BYTES);
      filled = 0;
    }
  }
  if (filled > 0) yield piece.subarray(0, filled);
}

export async function readArchive(readAt: ReadAt): Promise<Archive> {
  checkSignature((await readAt(0, 32)).toString('latin1'));
  let position = SIGNATURE.length;
  let start = position;
  let digest: Buffer = Buffer.from(SIGNATURE);
  const damaged = (how: string): FormatError =>
    new FormatError(`it is damaged: the block at byte ${start} ${how}`);

  async function take(length: number): Promise<Buffer> {
    const bytes = await readAt(position, length);
    position += bytes.length;
    if (bytes.length === length) return bytes;
    throw new FormatError(`it is cut short or damaged: it stops at byte ${position}, with no end marker`);
  }

  async function block(...kinds: string[]): Promise<{ kind: string; body: Buffer }> {
    start = position;
    const head = await take(HEAD_BYTES);
    const [kind, length] = [head.toString('latin1', 0, 1), head.readUInt32BE(1)];
    if (length > LARGEST_BLOCK) throw damaged('is too long');
    const body = await take(length);
    digest = digestOf(digest, head, body);
    if (!digest.equals(await take(DIGEST_BYTES))) throw damaged('fails its checksum');
    if (!kinds.includes(kind)) throw damaged('is out of place');
    return { kind, body };
  }

  const unpack = (body: Buffer): Promise<Buffer> =>
    promisify(inflate)(body, { maxOutputLength: LARGEST_BLOCK }).catch(() => {
      throw damaged('cannot be unpacked');
    });

  async function nextPiece(): Promise<Buffer | undefined> {
    const { kind, body } = await block(KIND.rows, KIND.endOfTable);
    return kind === KIND.rows ? body : undefined;
  }

  return {
    manifest: parseManifest(await unpack((await block(KIND.manifest)).body)),
    async *nextRows() {
      for (let body = await nextPiece(); body; body = await nextPiece()) yield await unpack(body);
    },
    async skipRows() {
      while (await nextPiece());
    },
    async finish() {
      await block(KIND.end);
      if ((await readAt(position, 1)).length > 0)
        throw new FormatError(`it is damaged: other bytes follow its end marker, from byte ${position}`);
    },
  };
}

/** Reads a whole archive, to find any damage. */
export async function checkArchive(readAt: ReadAt): Promise<Manifest> {
  const { manifest, skipRows, finish } = await readArchive(readAt);
  for (let left = manifest.tables.length; left > 0; left--) await skipRows();
  await finish();
  return manifest;
}

function checkSignature(start: string): void {
  if (start.startsWith(SIGNATURE)) return;
  if (start === '') throw new FormatError('it is empty');
  if (SIGNATURE.startsWith(start)) throw new FormatError('it is cut short, within its first line');
  if (start.startsWith(SIGNATURE.replace('\n', '\r')))
    throw new FormatError('it is damaged: its line ends were converted; copy it again, as a binary file');
  const version = Number(/^lntq backup (\d+)\n/.exec(start)?.[1]);
  if (version > VERSION)
    throw new FormatError(`it has format ${version}, which a newer lntq wrote; upgrade this one`);
  throw new FormatError('it is not an archive that "lntq backup" wrote');
}

function parseManifest(bytes: Buffer): Manifest {
  try {
    return MANIFEST.parse(JSON.parse(bytes.toString()));
  } catch {
    throw new FormatError('it is damaged: its manifest cannot be read');
  }
}
