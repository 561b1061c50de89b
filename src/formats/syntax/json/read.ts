import { FormatError } from '../../format-error.js';
import { MAX_DEPTH, TOO_DEEP } from '../nesting.js';
import { JsonParser } from './parser.js';
import { scanValue } from './scan.js';
import { markOrigins } from './spelling.js';
import { pathText } from '../../messages.js';
import { checkText, isStorable } from '../text.js';

// More than any request puts around a document, as in `{variables: {input: {report}}}`.
const ENVELOPE_DEPTH = 8;
const NUL_OR_SURROGATE_ESCAPE = /\\u(?:0000|[dD][89a-fA-F])/;

export function isJsonObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/**
 * Parses JSON, with the bare NaN and Infinity that Python writes. The readers in fields.ts can recover how
 * a number was spelled from the objects returned here, but not from copies of them.
 */
export function parseJson(text: string): unknown {
  return parseWithin(text, MAX_DEPTH);
}

/**
 * As `parseJson`, for a request that has documents inside it. A document's levels count from its own top, so the
 * caller must give each to `checkJson`.
 */
export function parseEnvelope(text: string): unknown {
  return parseWithin(text, MAX_DEPTH + ENVELOPE_DEPTH);
}

/** Makes the depth and text checks of `parseJson` on a value that was parsed elsewhere. */
export function checkJson(value: unknown): void {
  checkValue(value, [], MAX_DEPTH);
}

function parseWithin(text: string, maxDepth: number): unknown {
  const value = parseNatively(text, maxDepth) ?? parseCarefully(text, maxDepth);
  if (!text.isWellFormed() || NUL_OR_SURROGATE_ESCAPE.test(text)) checkValue(value, [], maxDepth);
  return value;
}

/** Gives undefined for anything that needs the careful parser. */
function parseNatively(text: string, maxDepth: number): unknown {
  const { depth, keyCount } = scanValue(text, 0);
  if (depth > maxDepth) return undefined;
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    return undefined;
  }
  if (typeof value !== 'object' || value === null) return value;
  // Fewer keys than the text has means that a repeated one overwrote a value.
  return markOrigins(value, text) === keyCount ? value : undefined;
}

function parseCarefully(text: string, maxDepth: number): unknown {
  const value = new JsonParser(text, maxDepth).parse();
  if (typeof value === 'object' && value !== null) markOrigins(value, text);
  return value;
}

function checkValue(value: unknown, path: (string | number)[], maxDepth: number): void {
  if (typeof value === 'string' && !isStorable(value)) checkText(value, `The JSON string at ${at(path)}`);
  if (typeof value !== 'object' || value === null) return;
  if (path.length >= maxDepth) {
    throw new FormatError(`JSON ${TOO_DEEP} at ${at(path)}`);
  }
  for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) {
    if (typeof key === 'string' && !isStorable(key)) checkText(key, `A JSON key at ${at(path)}`);
    path.push(key);
    checkValue((value as Record<string, unknown>)[key], path, maxDepth);
    path.pop();
  }
}

function at(path: (string | number)[]): string {
  return pathText(path) || 'the top level';
}
