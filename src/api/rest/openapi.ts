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
    '`/llms.txt` is a one-page guide.',
  ].join(' '),
};

const ERROR_SCHEMA: JsonSchema = {
  type: 'object',
  description: 'A refusal. It changed nothing.',
  required: ['error'],
  example: { error: { code: 'not_found', message: "Suite 'nts' has no machine named 'builder-9'" } },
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

const header = (description: string, required = true): object => ({
  description,
  required,
  schema: { type: 'string' },
});

const ETAG = { ETag: header('A weak tag. Send it as `If-None-Match` to get 304 while nothing has changed.') };

const REFUSAL_HEADERS: Partial<Record<ErrorStatus, object>> = {
  401: { 'WWW-Authenticate': header('Asks for a bearer token.') },
  503: { 'Retry-After': header('How many seconds to wait.') },
};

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
    (paths[draftPath.replaceAll('(.+)', '')] ??= {})[method] = repairOperation(
      drafted,
      operation,
      operations,
    );
  }

  const used = new Set(operations.flatMap(refusalsOf));
  const responses = [...used].sort().map((status) => {
    const response = {
      description: REFUSALS[status].meaning,
      headers: REFUSAL_HEADERS[status],
      content: json(refTo('Error')),
    };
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
  return [400, 401, ...(service.scope === 'read' ? [] : [403 as const]), ...implied, ...refusals, 500, 503];
}

function successHeadersOf(operation: Operation, all: Operation[]): object | undefined {
  if (operation.method === 'GET') return ETAG;
  if (operation.status === 201 && all.some((other) => readsWhatIsMade(other, operation)))
    return { Location: header('The path of what was made.') };
  return canRename(operation) ? { Location: header('The new path, after a rename.', false) } : undefined;
}

/** Whether `reader` gets one member of the list that `maker` adds to, or the very type that `maker` returns. */
function readsWhatIsMade(reader: Operation, maker: Operation): boolean {
  const isMember = reader.path.replace(/\/:[^/]+$/, '/') === `${maker.path}/`;
  const isSameType = getNamedType(reader.field.type) === getNamedType(maker.field.type);
  return reader.method === 'GET' && (isMember || isSameType);
}

/** Whether the body can set the name that ends the path. */
function canRename({ method, path, field }: Operation): boolean {
  const body = getNamedType(field.args.find(({ name }) => name === 'body')?.type);
  const key = /:(\w+)[^/]*$/.exec(path)?.[1] ?? '';
  return method === 'PATCH' && isInputObjectType(body) && key in body.getFields();
}

function repairOperation(draft: OpenApiOperation, operation: Operation, all: Operation[]): OpenApiOperation {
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
        // OpenAPI 3.0 has no word for a path parameter that may span segments.
        ...(operation.path.includes(`:${name}(.+)`) && { 'x-bare-slashes': true }),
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
      [status]: {
        description: SUCCESSES[status],
        headers: successHeadersOf(operation, all),
        ...(status !== 204 && { content: json(result) }),
      },
      ...(method === 'GET' && {
        304: { description: 'The ETag in `If-None-Match` still holds.', headers: ETAG },
      }),
      ...Object.fromEntries(refusals),
    },
  };
  return repaired;
}
