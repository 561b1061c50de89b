import { jsonTextsOf } from '../syntax/json/spelling.js';
import { unexpected } from '../messages.js';
import { checkText, isLongerThan } from '../syntax/text.js';

/** The most characters in a machine name, an order value or a Hash value. */
export const MAX_VALUE_LENGTH = 256;

export function readMachineName(value: unknown, where: string): string {
  if (typeof value !== 'string') throw unexpected(where, value, "the machine's name as a string");
  return readLabel(value, where, 'a machine name');
}

/** `where` names the value itself, as in `run.revision`. */
export function readOrderValue(object: Record<string, unknown>, key: string, where: string): string {
  const value = Object.hasOwn(object, key) ? object[key] : undefined;
  if (typeof value === 'string') return readLabel(value, where, 'an order value');
  if (typeof value === 'number') {
    const spelling = spellingOf(value, jsonTextsOf(object).get(key));
    if (spelling !== undefined && /\d/.test(spelling)) return readLabel(spelling, where, 'an order value');
    // A number beyond this has lost digits that nothing can bring back.
    if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return String(value);
  }
  throw unexpected(where, value, 'an order value, such as a revision, as a string');
}

export function readOrderPosition(value: unknown, where: string): number | null {
  if (value === null || value === undefined) return null;
  const position = typeof value === 'string' && /^\d+$/.test(value.trim()) ? Number(value) : value;
  if (typeof position === 'number' && Number.isSafeInteger(position) && position >= 0) {
    return Math.abs(position);
  }
  throw unexpected(where, value, `a whole number from 0 to ${Number.MAX_SAFE_INTEGER}`);
}

/** Free-form keys as text: a string as it is, null not at all, and anything else as its JSON. */
export function readTextMap(
  object: Record<string, unknown>,
  except: readonly string[] = [],
): Record<string, string> {
  const entries = Object.entries(object).filter(
    ([key, value]) => value !== null && value !== undefined && !except.includes(key),
  );
  const sent = entries.some(([, value]) => typeof value !== 'string') ? jsonTextsOf(object) : undefined;
  return Object.fromEntries(entries.map(([key, value]) => [key, textOf(value, sent?.get(key))]));
}

function textOf(value: unknown, sent: string | undefined): string {
  if (typeof value === 'string') return value;
  if (typeof value === 'number') return spellingOf(value, sent) ?? String(value);
  return typeof value === 'object' && sent !== undefined ? sent : JSON.stringify(value);
}

/** The text that was sent counts only while it still spells the value, which a caller may have changed. */
function spellingOf(value: number, sent: string | undefined): string | undefined {
  return Object.is(Number(sent), value) ? sent : undefined;
}

export function readLabel(text: string, where: string, what: string): string {
  const label = text.trim();
  if (label === '') throw unexpected(where, label, what);
  if (isLongerThan(label, MAX_VALUE_LENGTH)) {
    throw unexpected(where, label, `${what} of at most ${MAX_VALUE_LENGTH} characters`);
  }
  checkText(label, where);
  return label;
}
