import { getNamedType, type GraphQLSchema, isInputObjectType, isNonNullType } from 'graphql';
import { SCOPES, withScope } from '../authorize.js';
import { type ErrorStatus, REFUSALS } from '../errors.js';
import {
  type JsonSchema,
  type OpenApiDocument,
  type OpenApiOperation,
  refTo,
  repairComponents,
  repairValue,
} from './openapi-schemas.js';
import { BASE_PATH, type Operation, operationsOf, placeOf } from './route.js';

const INFO = {
  title: 'lntq',
  version: '5',
  description: [
    "Benchmark results over a project's history, through LNT's v5 API.",
    `Scopes nest: ${SCOPES.join(' < ')}.`,
    'Percent-encode names in paths. Times are ISO 8601, in UTC unless they give a zone. Range bounds are exclusive.',
    'Every successful GET has an ETag, for `If-None-Match`.',
  ].join(' '),
};

const ERROR_SCHEMA: JsonSchema = {
  type: 'object',
  description: 'A refusal. It changed nothing.',
  required: ['error'],
  properties: {
    error: {
      type: 'object',
      required: ['code', 'message'],
      properties: {
        code: { type: 'string', enum: [...new Set(Object.values(REFUSALS).map(({ code }) => code))] },
        message: { type: 'string', description: 'The offending value, where it was, and the remedy.' },
      },
    },
  },
};

const SUCCESSES = { 200: 'Done.', 201: 'Created.', 202: 'Queued.', 204: 'Done; there is no body.' };

const json = (schema: JsonSchema): Record<string, { schema: JsonSchema }> => ({
  'application/json': { schema },
});

/** Completes SOFA's document from the schema: nullability, refusals, security, and where each argument goes. */
export function repairOpenApi(draft: OpenApiDocument, schema: GraphQLSchema): OpenApiDocument {
  const operations = operationsOf(schema);
  const paths: OpenApiDocument['paths'] = {};
  for (const operation of operations) {
    const method = operation.method.toLowerCase();
    const draftPath = operation.path.replace(/:([^/]+)/g, '{$1}');
    const drafted = draft.paths[draftPath]?.[method];
    if (!drafted) throw new Error(`SOFA has no ${operation.method} ${draftPath}`);
    (paths[draftPath.replaceAll('(.+)', '')] ??= {})[method] = repairOperation(drafted, operation);
  }

  const used = new Set(operations.flatMap(refusalsOf));
  const responses = [...used].sort().map((status) => {
    const response = { description: REFUSALS[status].meaning, content: json(refTo('Error')) };
    return [`Error${status}`, response] as const;
  });
  const components = {
    securitySchemes: { apiKey: { type: 'http', scheme: 'bearer', description: "An API key's token." } },
    responses: Object.fromEntries(responses),
    schemas: { ...repairComponents(draft, schema), Error: ERROR_SCHEMA },
  };
  const tags = [...new Set(operations.map(({ tag }) => tag))].map((name) => ({ name }));
  return { openapi: '3.0.3', info: INFO, servers: [{ url: BASE_PATH }], tags, paths, components };
}

function refusalsOf(operation: Operation): ErrorStatus[] {
  const { field, service, refusals = [] } = operation;
  const implied = field.args.flatMap(({ name, type }): ErrorStatus[] => {
    const place = placeOf(operation, name);
    const named = getNamedType(type);
    if (place === 'path') return [404];
    if (place === 'body') return isInputObjectType(named) ? [413, 422] : [413];
    return isNonNullType(type) || !['String', 'DateTime'].includes(named.name) ? [422] : [];
  });
  return [400, 401, ...(service.scope === 'read' ? [] : [403 as const]), ...implied, ...refusals, 503];
}

function repairOperation(draft: OpenApiOperation, operation: Operation): OpenApiOperation {
  const { id, field, summary, details = '', service, method, status = 200, headers = {} } = operation;
  const parameters = field.args
    .filter(({ name }) => name !== 'body')
    .map(({ name, type, description, defaultValue }) => {
      const value = repairValue(draft.parameters?.find((each) => each.name === name)?.schema ?? {}, type);
      return {
        name: headers[name] ?? name,
        in: placeOf(operation, name),
        description,
        required: isNonNullType(type) && defaultValue === undefined,
        schema: defaultValue === undefined ? value : { allOf: [value], default: defaultValue },
      };
    });
  const body = field.args.find(({ name }) => name === 'body');
  const result = repairValue(
    draft.responses[status]?.content?.['application/json']?.schema ?? {},
    field.type,
  );
  const refusals = refusalsOf(operation).map(
    (each) => [each, { $ref: `#/components/responses/Error${each}` }] as const,
  );

  const repaired = {
    operationId: id,
    tags: draft.tags ?? [],
    summary,
    description: withScope(service, details),
    'x-scope': service.scope,
    security: [{ apiKey: [] }],
    parameters,
    requestBody: body && { required: true, content: json(repairValue({}, body.type)) },
    responses: {
      [status]: { description: SUCCESSES[status], ...(status !== 204 && { content: json(result) }) },
      ...(method === 'GET' && { 304: { description: 'The ETag in `If-None-Match` still holds.' } }),
      ...Object.fromEntries(refusals),
    },
  };
  return repaired;
}
