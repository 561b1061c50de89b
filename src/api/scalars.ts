import { GraphQLError, Kind, type ValueNode } from 'graphql';
import { checkJson, parseJson } from '../formats/syntax/json/read.js';
import { BOTH_APIS, builder } from './builder.js';

// Thousands of points in a row share their run's time, and writing one is slow.
let last = { time: NaN, text: '' };

function writeTime(date: Date): string {
  if (date.getTime() !== last.time) last = { time: date.getTime(), text: date.toISOString() };
  return last.text;
}

builder.scalarType('DateTime', {
  ...BOTH_APIS,
  description: 'A time in ISO 8601, kept to the millisecond. One with no zone is in UTC; output always is.',
  extensions: { jsonSchema: { type: 'string' } },
  serialize: writeTime,
  parseValue(value) {
    if (typeof value !== 'string') throw new GraphQLError('A DateTime is a string in ISO 8601');
    return value;
  },
});

builder.scalarType('JSON', {
  description: 'Any JSON value.',
  serialize: (value) => value,
  parseValue(value) {
    checkJson(value);
    return value;
  },
  // Through text, so that a literal meets a body's limits, and the revision 1.10 does not become 1.1.
  parseLiteral: (node, variables) => parseJson(jsonTextOf(node, variables ?? {}) ?? 'null'),
});

/** Gives nothing for a variable that has no value. */
function jsonTextOf(node: ValueNode, variables: Readonly<Record<string, unknown>>): string | undefined {
  switch (node.kind) {
    case Kind.VARIABLE:
      return JSON.stringify(variables[node.name.value]);
    case Kind.INT:
    case Kind.FLOAT:
      return node.value;
    case Kind.NULL:
      return 'null';
    case Kind.LIST:
      return `[${node.values.map((item) => jsonTextOf(item, variables) ?? 'null').join()}]`;
    case Kind.OBJECT: {
      const members = node.fields.flatMap(({ name, value }) => {
        const text = jsonTextOf(value, variables);
        return text === undefined ? [] : `"${name.value}":${text}`;
      });
      return `{${members.join()}}`;
    }
    default:
      return JSON.stringify(node.value);
  }
}

builder.scalarType('MetricValue', {
  ...BOTH_APIS,
  description:
    'A number for a Real metric (in its unit) or a Status metric (0 is a pass); a string for a Hash.',
  extensions: { jsonSchema: { oneOf: [{ type: 'number', format: 'double' }, { type: 'string' }] } },
  serialize: (value) => value,
});

builder.scalarType('Address', {
  ...BOTH_APIS,
  description: 'An address in a program: a whole number, or past 2^53 a string of its decimal digits.',
  extensions: { jsonSchema: { oneOf: [{ type: 'integer' }, { type: 'string', pattern: '^[0-9]+$' }] } },
  serialize: (value) => value,
});
