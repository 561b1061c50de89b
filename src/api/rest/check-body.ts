import {
  getNamedType,
  type GraphQLInputObjectType,
  type GraphQLInputType,
  isEnumType,
  isInputObjectType,
  isListType,
  isNonNullType,
} from 'graphql';
import { quote } from '../../formats/format-error.js';
import { checkJson, isJsonObject } from '../../formats/syntax/json/read.js';
import { invalid, malformed } from '../errors.js';

const MAX_FAULTS = 20;

const SCALARS: Record<string, { expected: string; accepts: (value: unknown) => boolean }> = {
  String: { expected: 'a string', accepts: (value) => typeof value === 'string' },
  DateTime: { expected: 'a time, as a string', accepts: (value) => typeof value === 'string' },
  Boolean: { expected: 'true or false', accepts: (value) => typeof value === 'boolean' },
  Int: { expected: 'a whole number', accepts: Number.isInteger },
  Float: { expected: 'a number', accepts: Number.isFinite },
};

/** GraphQL's Int has 32 bits. REST's are all sizes that get clamped, so one past that is simply large. */
export function toInt32(value: number): number {
  return Math.min(Math.max(value, -(2 ** 31)), 2 ** 31 - 1);
}

/**
 * Checks a body against its input type and names every fault. GraphQL's own coercion is too lenient for REST,
 * taking a lone value for a list, and speaks of types that a REST client never sees.
 */
export function checkBody(body: unknown, bodyType: GraphQLInputType): unknown {
  // GraphQL would take null for a missing argument, and no service would get to refuse it.
  if (body === null) {
    const refusal = isInputObjectType(getNamedType(bodyType)) ? malformed : invalid;
    throw refusal('The body is null, and must be a JSON object');
  }
  const faults: string[] = [];

  function check(value: unknown, type: GraphQLInputType, path: string): unknown {
    const mistyped = (expected: string): unknown =>
      faults.push(`${path ? `'${path}'` : 'the body'} is ${describe(value)}, and must be ${expected}`);

    if (isNonNullType(type)) {
      if (path === '' || !isEmpty(value)) return check(value, type.ofType, path);
      return faults.push(`'${path}' is required, and is ${value === undefined ? 'missing' : 'empty'}`);
    }
    if (value == null) return value;
    if (isListType(type)) {
      if (!Array.isArray(value)) return mistyped('a list');
      return value.map((item, i) => check(item, type.ofType, `${path}[${i}]`));
    }
    if (isInputObjectType(type)) {
      return isJsonObject(value) ? checkObject(value, type, path && `${path}.`) : mistyped('a JSON object');
    }
    if (isEnumType(type)) {
      const choices = type.getValues().map(({ name }) => name);
      return choices.some((choice) => choice === value) ? value : mistyped(`one of ${choices.join(', ')}`);
    }
    // Any other scalar is a document, whose levels count from here.
    const scalar = SCALARS[type.name];
    if (!scalar) checkJson(value);
    if (scalar && !scalar.accepts(value)) return mistyped(scalar.expected);
    return type.name === 'Int' ? toInt32(Number(value)) : value;
  }

  function checkObject(
    object: Record<string, unknown>,
    type: GraphQLInputObjectType,
    prefix: string,
  ): unknown {
    const fields = type.getFields();
    const unknown = Object.keys(object).filter((key) => !Object.hasOwn(fields, key));
    if (unknown.length > 0) {
      const names = unknown.map((key) => quote(prefix + key)).join(', ');
      faults.push(`unknown field ${names} (the valid ones are ${Object.keys(fields).join(', ')})`);
    }
    const entries = Object.values(fields).map(({ name, type }) => [
      name,
      check(object[name], type, prefix + name),
    ]);
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  }

  const checked = check(body, bodyType, '');
  if (faults.length > 0) throw malformed(`In the body: ${faults.slice(0, MAX_FAULTS).join('; ')}`);
  return checked;
}

function isEmpty(value: unknown): boolean {
  return value == null || value === '' || (Array.isArray(value) && value.length === 0);
}

function describe(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (Array.isArray(value)) return 'a list';
  return isJsonObject(value) ? 'an object' : String(value);
}
