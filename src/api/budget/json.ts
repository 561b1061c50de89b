import { JsonText } from '../json-text.js';
import { forEachPaced } from '../pace.js';
import { answerTooLarge, MAX_ANSWER_BYTES } from './budget.js';

// What is left to one call of JSON.stringify, which nothing can interrupt.
const PIECE_SIZE = 64 * 1024;
// An ordinary page is quicker to write in one call, and cannot be near the limit even if all of it needs escapes.
const WHOLE_SIZE = 2 * 1024 * 1024;

// JSON.stringify has to parse a JsonText, so it is given only short ones.
const PARSING_WEIGHT = 16;

/** A quick, low estimate of a value's length as JSON. It stops counting once it is past `enough`. */
export function sizeOf(value: unknown, enough = MAX_ANSWER_BYTES, textWeight = 1): number {
  if (typeof value === 'string') return value.length + 2;
  if (typeof value !== 'object' || value === null) return 2;
  if (value instanceof JsonText) return value.text.length * textWeight;
  let size = 2;
  if (Array.isArray(value)) {
    for (let i = 0; i < value.length && size <= enough; i++)
      size += sizeOf(value[i], enough - size, textWeight);
    return size;
  }
  for (const key in value) {
    size += key.length + 3 + sizeOf((value as Record<string, unknown>)[key], enough - size, textWeight);
    if (size > enough) break;
  }
  return size;
}

const effortOf = (value: unknown, enough: number): number => sizeOf(value, enough, PARSING_WEIGHT);

/**
 * JSON.stringify for plain data, but a piece at a time, so that other requests get their turns and an answer is refused
 * as soon as it is too long. A small result can be a huge text, since it can hold one large value many times.
 */
export async function writeJson(value: unknown, maxBytes = MAX_ANSWER_BYTES): Promise<string> {
  if (effortOf(value, WHOLE_SIZE) <= WHOLE_SIZE) return JSON.stringify(value);
  const pieces: string[] = [];
  let bytes = 0;
  await forEachPaced(piecesOf(value, new Map()), (piece) => {
    if ((bytes += Buffer.byteLength(piece)) > maxBytes) throw answerTooLarge();
    pieces.push(piece);
  });
  return pieces.join('');
}

const isLarge = (value: unknown): boolean => effortOf(value, PIECE_SIZE) > PIECE_SIZE;

/** `written` has the pieces of the large objects so far, which are slow to go through again. */
function* piecesOf(value: unknown, written: Map<unknown, string[]>): Generator<string> {
  const known = written.get(value);
  if (known) {
    yield* known;
  } else if (value instanceof JsonText) {
    yield value.text;
  } else if (typeof value !== 'object' || value === null || !isLarge(value)) {
    yield JSON.stringify(value);
  } else {
    const pieces: string[] = [];
    for (const piece of Array.isArray(value) ? itemsOf(value, written) : membersOf(value, written)) {
      pieces.push(piece);
      yield piece;
    }
    written.set(value, pieces);
  }
}

function* itemsOf(items: unknown[], written: Map<unknown, string[]>): Generator<string> {
  for (let start = 0, end = 0; start < items.length; start = end) {
    for (let size = 0; end < items.length; end++) {
      if ((size += effortOf(items[end], PIECE_SIZE)) > PIECE_SIZE) break;
    }
    yield start === 0 ? '[' : ',';
    if (end > start) yield JSON.stringify(items.slice(start, end)).slice(1, -1);
    else yield* piecesOf(items[end++], written);
  }
  yield ']';
}

function* membersOf(object: object, written: Map<unknown, string[]>): Generator<string> {
  let text = '{';
  let separator = '';
  for (const key of Object.keys(object)) {
    const value = (object as Record<string, unknown>)[key];
    if (value === undefined) continue;
    text += `${separator}${JSON.stringify(key)}:`;
    separator = ',';
    if (typeof value !== 'object' && text.length < PIECE_SIZE) {
      text += JSON.stringify(value);
      continue;
    }
    yield text;
    yield* piecesOf(value, written);
    text = '';
  }
  yield `${text}}`;
}
