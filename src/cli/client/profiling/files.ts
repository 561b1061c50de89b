import { readFile, writeFile } from 'node:fs/promises';
import { reasonFor } from '../../../formats/system-error.js';
import { FormatError, quote } from '../../../formats/format-error.js';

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
