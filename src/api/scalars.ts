import { GraphQLError } from 'graphql';
import { BOTH_APIS, builder } from './builder.js';

builder.scalarType('DateTime', {
  ...BOTH_APIS,
  description: 'A time in ISO 8601, kept to the millisecond. One with no zone is in UTC; output always is.',
  extensions: { jsonSchema: { type: 'string', example: '2026-01-05T10:00:00.000Z' } },
  serialize: (time) => time.toISOString(),
  parseValue(value) {
    if (typeof value !== 'string') throw new GraphQLError('A DateTime is a string in ISO 8601');
    return value;
  },
});

builder.scalarType('JSON', { description: 'Any JSON value.', serialize: (value) => value });

builder.scalarType('MetricValue', {
  ...BOTH_APIS,
  description:
    'A number for a Real metric (in its unit) or a Status metric (0 is a pass); a string for a Hash.',
  extensions: { jsonSchema: { oneOf: [{ type: 'number', format: 'double' }, { type: 'string' }] } },
  serialize: (value) => value,
});
