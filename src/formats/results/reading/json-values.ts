import { isJsonObject } from '../../syntax/json/read.js';
import { unexpected } from '../../messages.js';
import { toMetricValue } from '../../report/metric-value.js';
import { withoutEscapes } from './lines.js';

export type JsonObject = Record<string, unknown>;

/** Whether `list` is a list in which some object has one of the keys. */
export function hasEntryWith(list: unknown, ...keys: string[]): boolean {
  return Array.isArray(list) && list.some((item) => isJsonObject(item) && keys.some((key) => key in item));
}

export function member(document: unknown, key: string): unknown {
  return isJsonObject(document) ? document[key] : undefined;
}

export function asObject(value: unknown, where: string): JsonObject {
  if (isJsonObject(value)) return value;
  throw unexpected(where, value, 'an object');
}

export function asList(value: unknown, where: string): unknown[] {
  if (Array.isArray(value)) return value;
  throw unexpected(where, value, 'a list');
}

/** Each object of a list, with its path for messages. */
export function asEntries(value: unknown, where: string): [JsonObject, string][] {
  return asList(value, where).map((item, index) => {
    const path = `${where}[${index}]`;
    return [asObject(item, path), path];
  });
}

export function asName(value: unknown, where: string): string {
  const name = typeof value === 'string' ? withoutEscapes(value).trim() : '';
  if (name !== '') return name;
  throw unexpected(where, value, 'a name');
}

/** Takes a quoted number too, which is how JMH writes NaN. Undefined for anything else. */
export function numberIn(value: unknown): number | undefined {
  const number = typeof value === 'string' ? toMetricValue('Real', value) : value;
  return typeof number === 'number' ? number : undefined;
}

export function asNumber(value: unknown, where: string): number {
  const number = numberIn(value);
  if (number !== undefined) return number;
  throw unexpected(where, value, 'a number');
}

/** Parameters as they follow a name, such as `/kind=list/size=10`. Sorted, so that their order is no matter. */
export function parameterSuffix(parameters: unknown, where: string): string {
  const object = asObject(parameters ?? {}, where);
  return Object.keys(object)
    .sort()
    .map((key) => `/${key}=${typeof object[key] === 'string' ? object[key] : JSON.stringify(object[key])}`)
    .join('');
}
