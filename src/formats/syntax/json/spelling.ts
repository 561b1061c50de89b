// Parsing turns the revision 1.10 into 1.1, and Node 20 offers no access to the digits. So each parsed
// object remembers its place in the text, and the few that are read as text are looked up there afterwards.
import { closingQuote, scanValue, skipSpace } from './scan.js';

type Key = string | number;

/** The whole text, or a step down from it. */
type Origin = string | { parent: Origin; key: Key };

// A hidden property, because a WeakMap slows to a crawl at a few million objects.
const ORIGIN = Symbol('origin');

/** Lets `jsonTextsOf` work on every object inside `value`, and returns how many keys they have in all. */
export function markOrigins(value: object, origin: Origin): number {
  let keyCount = 0;
  if (Array.isArray(value)) {
    for (let key = 0; key < value.length; key++) {
      const item: unknown = value[key];
      if (typeof item === 'object' && item !== null) keyCount += markOrigins(item, { parent: origin, key });
    }
    return keyCount;
  }
  for (const key of Object.keys(value)) {
    const item = (value as Record<string, unknown>)[key];
    keyCount++;
    if (typeof item === 'object' && item !== null) keyCount += markOrigins(item, { parent: origin, key });
  }
  Object.defineProperty(value, ORIGIN, { value: origin });
  return keyCount;
}

/** The compact JSON text of each member, numbers spelled as they were sent. Empty for an unmarked object. */
export function jsonTextsOf(object: object): Map<Key, string> {
  const texts = new Map<Key, string>();
  const origin = (object as { [ORIGIN]?: Origin })[ORIGIN];
  if (origin === undefined) return texts;
  const { text, start } = locate(origin);
  for (const [key, at] of members(text, start)) {
    if (text[at] !== '"') texts.set(key, compact(text.slice(at, scanValue(text, at).end)));
  }
  return texts;
}

function locate(origin: Origin): { text: string; start: number } {
  if (typeof origin === 'string') return { text: origin, start: skipSpace(origin, 0) };
  const { text, start } = locate(origin.parent);
  for (const [key, at] of members(text, start)) {
    if (key === origin.key) return { text, start: at };
  }
  throw new Error('A parsed value is not in the text that it came from');
}

/** The key or index of each member of the object or list that opens at `start`, and where its value begins. */
export function* members(text: string, start: number): Generator<[Key, number]> {
  let at = skipSpace(text, start + 1);
  if (text[at] === '}' || text[at] === ']') return;
  for (let index = 0; ; index++) {
    let key: Key = index;
    if (text[start] === '{') {
      const end = closingQuote(text, at) + 1;
      key = JSON.parse(text.slice(at, end)) as string;
      at = skipSpace(text, skipSpace(text, end) + 1);
    }
    yield [key, at];
    at = scanValue(text, at).end;
    if (text[at] !== ',') return;
    at = skipSpace(text, at + 1);
  }
}

/** Evens out spacing and escapes, so that the same value from two JSON writers is the same text. */
function compact(json: string): string {
  const parts: string[] = [];
  let at = 0;
  for (let open = json.indexOf('"'); open >= 0; open = json.indexOf('"', at)) {
    parts.push(json.slice(at, open).replace(/\s+/g, ''));
    at = closingQuote(json, open) + 1;
    parts.push(JSON.stringify(JSON.parse(json.slice(open, at))));
  }
  return parts.join('') + json.slice(at).replace(/\s+/g, '');
}
