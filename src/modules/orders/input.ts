import { invalid } from '../../api/errors.js';
import { readOrderValue, readTextMap } from '../../formats/report/fields.js';
import { quote } from '../../formats/format-error.js';
import { isJsonObject } from '../../formats/syntax/json/read.js';
import { isLongerThan } from '../../formats/syntax/text.js';
import { orderFieldsOf, type Suite } from '../suites/suite.js';
import type { OrderFields } from './order.js';

const MAX_TAG_LENGTH = 64;

/** An order body has these beside its order fields and its metadata. */
export const OWN_KEYS = ['tag', 'order_position'];

export const orderFieldNames = (suite: Suite): string[] => orderFieldsOf(suite).map(({ name }) => name);

export function readObject(value: unknown, what: string): Record<string, unknown> {
  if (!isJsonObject(value)) throw invalid(`${what} must be a JSON object`);
  return value;
}

export function readValues(object: Record<string, unknown>, names: readonly string[]): OrderFields {
  return Object.fromEntries(
    names.map((name) => [name, readOrderValue(object, name, `The order field ${quote(name)}`)]),
  );
}

function refuseOthers(object: Record<string, unknown>, valid: readonly string[], what: string): void {
  const unknown = Object.keys(object).filter((key) => !valid.includes(key));
  if (unknown.length === 0) return;
  const choices = valid.length > 0 ? `the valid ones are ${valid.join(', ')}` : 'this suite has none';
  throw invalid(`Unknown ${what} ${unknown.map(quote).join(', ')}; ${choices}`);
}

export function readFields(suite: Suite, fields: unknown): OrderFields {
  const object = readObject(fields, "'fields'");
  refuseOthers(object, orderFieldNames(suite), 'order field');
  return readValues(object, orderFieldNames(suite));
}

/** Any of the order fields after the first. An empty one counts as absent. */
export function readFurtherFields(suite: Suite, fields: unknown): OrderFields {
  const object = readObject(fields ?? {}, "'fields'");
  refuseOthers(object, orderFieldNames(suite).slice(1), 'further order field');
  return readValues(
    object,
    Object.keys(object).filter((name) => object[name] !== ''),
  );
}

export function readTag(tag: unknown): string | null {
  if (tag == null || tag === '') return null;
  if (typeof tag !== 'string') throw invalid(`'tag' is ${quote(JSON.stringify(tag))}, and must be a string`);
  if (isLongerThan(tag, MAX_TAG_LENGTH))
    throw invalid(`The tag ${quote(tag)} is over ${MAX_TAG_LENGTH} characters`);
  return tag;
}

/** Values as text, and null for a key that is to be absent. */
export function readTextPatch(
  object: Record<string, unknown>,
  except: readonly string[] = [],
): Record<string, string | null> {
  const cleared = Object.keys(object).filter((key) => object[key] === null && !except.includes(key));
  return { ...readTextMap(object, except), ...Object.fromEntries(cleared.map((key) => [key, null])) };
}

export function readMetadata(suite: Suite, metadata: unknown): Record<string, string | null> {
  const object = readObject(metadata ?? {}, "'metadata'");
  const field = orderFieldNames(suite).find((name) => Object.hasOwn(object, name));
  if (field)
    throw invalid(`${quote(field)} is an order field, which identifies the order and cannot be changed`);
  const own = OWN_KEYS.find((name) => Object.hasOwn(object, name));
  if (own) throw invalid(`'${own}' cannot be a key in the metadata; it is a field of its own`);
  return readTextPatch(object);
}
