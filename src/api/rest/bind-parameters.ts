import {
  getNamedType,
  getNullableType,
  type GraphQLArgument,
  isEnumType,
  isListType,
  isNonNullType,
} from 'graphql';
import { quote } from '../../formats/format-error.js';
import { invalid, malformed } from '../errors.js';
import { parseQuery } from '../query-string.js';
import { toInt32 } from './check-body.js';
import { type Operation, placeOf } from './route.js';

/** The arguments that a query string gives an operation. */
export function bindParameters(operation: Operation, query: string): Record<string, unknown> {
  const { field, otherParameters } = operation;
  const known = field.args.filter(
    ({ name }) => placeOf(operation, name) === 'query' && name !== otherParameters,
  );
  const given = parseQuery(query);
  const others = [...given].filter(([name]) => !known.some((arg) => arg.name === name));

  const bound: Record<string, unknown> = {};
  if (otherParameters) {
    bound[otherParameters] = Object.fromEntries(others.map(([name, values]) => [name, single(name, values)]));
  } else if (others.length > 0) {
    const valid =
      known.length > 0
        ? `the valid ones are ${known.map(({ name }) => name).join(', ')}`
        : 'none is taken here';
    throw invalid(`Unknown query parameter ${others.map(([name]) => quote(name)).join(', ')}; ${valid}`);
  }

  for (const arg of known) {
    // An empty parameter counts as absent.
    const values = (given.get(arg.name) ?? []).filter(Boolean);
    if (values.length > 0) {
      bound[arg.name] = isListType(getNullableType(arg.type))
        ? values.map((value) => parseValue(arg, value))
        : parseValue(arg, single(arg.name, values));
    } else if (isNonNullType(arg.type) && arg.defaultValue === undefined) {
      throw malformed(`The query parameter '${arg.name}' is required`);
    }
  }
  return bound;
}

function single(name: string, [value = '', ...more]: string[]): string {
  if (more.length > 0) throw invalid(`The query parameter ${quote(name)} is given more than once`);
  return value;
}

function parseValue(arg: GraphQLArgument, text: string): unknown {
  const refuse = (expected: string): never => {
    throw malformed(`The query parameter '${arg.name}' is ${quote(text)}, and must be ${expected}`);
  };
  const type = getNamedType(arg.type);
  if (isEnumType(type)) {
    const choices = type.getValues().map(({ name }) => name);
    return choices.includes(text) ? text : refuse(`one of ${choices.join(', ')}`);
  }
  if (type.name === 'Int') return /^-?\d+$/.test(text) ? toInt32(Number(text)) : refuse('a whole number');
  if (type.name === 'Boolean') {
    return /^(true|false)$/i.test(text) ? text.toLowerCase() === 'true' : refuse('true or false');
  }
  return text;
}
