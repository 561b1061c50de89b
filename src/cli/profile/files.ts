import { readFile, writeFile } from 'node:fs/promises';
import { getSystemErrorMap } from 'node:util';
import { FormatError, quote } from '../../formats/format-error.js';

export function readBytes(path: string): Promise<Uint8Array> {
  return readFile(path).catch((error: unknown) => {
    throw new FormatError(`Cannot read ${quote(path)}: ${reasonFor(error)}`);
  });
}

export function writeBytes(path: string, bytes: Uint8Array): Promise<void> {
  return writeFile(path, bytes).catch((error: unknown) => {
    throw new FormatError(`Cannot write ${quote(path)}: ${reasonFor(error)}`);
  });
}

/** The system's words for a failure, without Node's code, call and path. */
export function reasonFor(error: unknown): string {
  const { errno = 0, message } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno)?.[1] ?? message;
}
