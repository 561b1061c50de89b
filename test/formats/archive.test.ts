import { randomBytes } from 'node:crypto';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { expect, test } from '@jest/globals';
import { checkArchive, readArchive, writeArchive } from '../../src/formats/archive.js';
import { FormatError } from '../../src/formats/format-error.js';

const MANIFEST = {
  createdAt: '2026-03-01T12:00:00.000Z',
  migrations: [{ name: '0001_init', checksum: 'c' }],
  tables: [{ name: 't', columns: ['a'] }],
  sequences: [],
};
const archiveOf = (...chunks: Buffer[]) => buffer(writeArchive(MANIFEST, () => Readable.from(chunks)));
const reader = (bytes: Buffer) => (at: number, length: number) =>
  Promise.resolve(bytes.subarray(at, at + length));

test('rows come back whole across blocks', async () => {
  const chunks = [randomBytes(5), randomBytes(2_200_000), randomBytes(7)];
  const archive = await readArchive(reader(await archiveOf(...chunks)));
  expect(archive.manifest).toEqual(MANIFEST);
  expect((await buffer(archive.nextRows())).equals(Buffer.concat(chunks))).toBe(true);
  await archive.finish();
});

test('every cut, and a flipped bit in every byte, is refused', async () => {
  const bytes = await archiveOf(Buffer.from('1\n'));
  expect(await checkArchive(reader(bytes))).toEqual(MANIFEST);
  for (let at = 0; at < bytes.length; at++) {
    await expect(checkArchive(reader(bytes.subarray(0, at)))).rejects.toThrow(/cut short|empty/);
    const flipped = Buffer.from(bytes);
    flipped[at]! ^= 1 << (at % 8);
    await expect(checkArchive(reader(flipped))).rejects.toThrow(FormatError);
  }
});
