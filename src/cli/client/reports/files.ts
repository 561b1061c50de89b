import { constants } from 'node:buffer';
import { readFile, writeFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import { decodeText, isGzip } from '../../../formats/syntax/text.js';
import { CommandError, reasonOf } from '../../terminal/errors.js';
import { printJsonText, printMessage } from '../../terminal/output.js';

const STANDARD_STREAM = '-';
const TOO_LARGE = 'The file is too large to read as text';

export function labelOf(path: string): string {
  return path === STANDARD_STREAM ? 'standard input' : path;
}

/** Its errors leave naming the file to the caller, as those of the readers do. */
export async function readBytes(path: string): Promise<Uint8Array> {
  if (path === STANDARD_STREAM && process.stdin.isTTY) printMessage('Reading standard input; Ctrl-D ends it');
  try {
    return await (path === STANDARD_STREAM ? buffer(process.stdin) : readFile(path));
  } catch (error) {
    throw new CommandError(`Cannot read it: ${reasonOf(error)}`);
  }
}

export async function readText(path: string): Promise<string> {
  const bytes = await readBytes(path);
  if (bytes.length > constants.MAX_STRING_LENGTH) throw new CommandError(TOO_LARGE);
  return decodeText(isGzip(bytes) ? gunzip(bytes) : bytes);
}

export async function writeJsonText(path: string, json: string): Promise<void> {
  try {
    if (path === STANDARD_STREAM) printJsonText(json);
    else await writeFile(path, json);
  } catch (error) {
    throw new CommandError(`Cannot write ${path}: ${reasonOf(error)}`);
  }
}

function gunzip(bytes: Uint8Array): Uint8Array {
  try {
    return gunzipSync(bytes, { maxOutputLength: constants.MAX_STRING_LENGTH });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new CommandError(code === 'ERR_BUFFER_TOO_LARGE' ? TOO_LARGE : `Damaged gzip data: ${message}`);
  }
}
