import { randomBytes } from 'node:crypto';
import { open, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { MAGIC, type ReadAt } from '../../formats/archive.js';
import { FormatError } from '../../formats/format-error.js';
import { isSystemError } from '../../formats/system-error.js';

/** Puts the bytes at `path` once they are all on the disk, so that a failure leaves what was there. Gives the size. */
export async function replaceFile(path: string, bytes: AsyncIterable<Buffer>): Promise<number> {
  const target = await replaceable(path).catch((error: unknown) => {
    if (isSystemError(error, 'ENOENT')) return path;
    throw error;
  });
  const draft = join(dirname(target), `lntq-${randomBytes(6).toString('hex')}.partial`);
  // An archive holds the keys' hashes and the cursors' secret.
  const file = await open(draft, 'wx', 0o600);
  try {
    await writeFile(file, bytes);
    await file.sync();
    const { size } = await file.stat();
    await rename(draft, target);
    const folder = await open(dirname(target));
    await folder.sync().finally(() => folder.close());
    return size;
  } finally {
    await file.close().finally(() => rm(draft, { force: true }));
  }
}

export async function withFile<T>(
  path: string,
  work: (readAt: ReadAt, size: number) => Promise<T>,
): Promise<T> {
  const file = await open(await regularFile(path));
  async function readAt(position: number, length: number): Promise<Buffer> {
    const buffer = Buffer.alloc(length);
    let filled = 0;
    while (filled < length) {
      const { bytesRead } = await file.read(buffer, filled, length - filled, position + filled);
      if (bytesRead === 0) break;
      filled += bytesRead;
    }
    return buffer.subarray(0, filled);
  }
  try {
    return await work(readAt, (await file.stat()).size);
  } finally {
    await file.close();
  }
}

/** A slip of the shell's completion must not cost a file of results. */
async function replaceable(path: string): Promise<string> {
  const start = (await withFile(path, (readAt) => readAt(0, MAGIC.length))).toString('latin1');
  if (!MAGIC.startsWith(start)) throw new FormatError('it exists and is not an archive; choose another name');
  return regularFile(path);
}

/** Follows links. A rename would replace a device or a pipe, and neither can be read twice. */
async function regularFile(path: string): Promise<string> {
  const found = await stat(path);
  if (found.isFile()) return realpath(path);
  throw new FormatError(`it is ${found.isDirectory() ? 'a folder' : 'a pipe or a device'}; name a file`);
}
