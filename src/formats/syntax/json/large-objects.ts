// Finds the large objects in JSON that is still bytes. Bad syntax gives a meaningless answer, never an error.
import type { Buffer } from 'node:buffer';
import { BACKSLASH, CLOSE_LIST, CLOSE_OBJECT, OPEN_LIST, OPEN_OBJECT, QUOTE } from './scan.js';

const SLICE_BYTES = 2 ** 16;
const MAX_KEY_BYTES = 1024;

export interface LargeObject {
  /** The keys that lead to it from the top. */
  path: string[];
  start: number;
  end: number;
}

/** An object or a list that has been opened, and the string before it, which in an object is its key. */
interface Open {
  start: number;
  keyStart: number;
  keyEnd: number;
}

/** The objects of over `minBytes` that `maxKeys` keys or fewer lead to, inner ones first. It pauses often. */
export function* findLargeObjects(
  bytes: Buffer,
  { minBytes, maxKeys }: { minBytes: number; maxKeys: number },
): Generator<void, LargeObject[]> {
  const found: LargeObject[] = [];
  const open: Open[] = [];
  const state = { at: 0, level: 0, isInString: false, keyStart: 0, keyEnd: 0 };

  function close(end: number): void {
    const start = open.at(-1)?.start ?? end;
    const path = end - start > minBytes && pathOf(bytes, open);
    if (path) found.push({ path, start, end });
    open.pop();
  }

  // Apart from the generator, in which a loop is slower.
  function scanTo(end: number): void {
    let { at, level, isInString, keyStart, keyEnd } = state;
    for (; at < end; at++) {
      const code = bytes[at];
      if (isInString) {
        if (code === BACKSLASH) at++;
        else if (code === QUOTE) [isInString, keyEnd] = [false, at + 1];
      } else if (code === QUOTE) [isInString, keyStart] = [true, at];
      else if (code === OPEN_OBJECT || code === OPEN_LIST) {
        if (level++ <= maxKeys) open.push({ start: at, keyStart, keyEnd });
      } else if ((code === CLOSE_OBJECT || code === CLOSE_LIST) && level > 0 && --level <= maxKeys)
        close(at + 1);
    }
    Object.assign(state, { at, level, isInString, keyStart, keyEnd });
  }

  while (state.at < bytes.length) {
    scanTo(Math.min(state.at + SLICE_BYTES, bytes.length));
    yield;
  }
  return found;
}

/** Gives nothing if the way is through a list, or a key is too long or not UTF-8 JSON. */
function pathOf(bytes: Buffer, open: readonly Open[]): string[] | undefined {
  if (
    open.some(
      ({ start, keyStart, keyEnd }) => bytes[start] === OPEN_LIST || keyEnd - keyStart > MAX_KEY_BYTES,
    )
  )
    return undefined;
  try {
    return open
      .slice(1)
      .map(({ keyStart, keyEnd }) => JSON.parse(bytes.toString('utf8', keyStart, keyEnd)) as string);
  } catch {
    return undefined;
  }
}
