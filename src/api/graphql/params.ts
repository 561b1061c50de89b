import type { GraphQLSchema } from 'graphql';
import type { GraphQLParams } from 'graphql-yoga';
import { isJsonObject, parseEnvelope } from '../../formats/syntax/json/read.js';
import { allows } from '../authorize.js';
import type { Context } from '../context.js';
import { parseAroundReports } from '../envelope.js';
import { invalid, methodNotAllowed } from '../errors.js';
import { parseQuery } from '../query-string.js';
import type { ApiRequest } from '../request.js';
import { reportsInVariables } from './reports.js';

/**
 * Reads `{query, variables, operationName}` with the readers and limits that REST has. Clients add members of their
 * own, which are ignored. A persisted query has a hash in place of its document.
 */
export async function readParams(
  schema: GraphQLSchema,
  request: ApiRequest,
  context: Context,
): Promise<GraphQLParams | 'persisted'> {
  const given = await readJson(schema, request, context);
  if (Array.isArray(given))
    throw invalid('A batch is not served; send each operation as one JSON object, in a request of its own');
  const { query, variables, operationName, extensions } = isJsonObject(given) ? given : {};

  if (!query && isJsonObject(extensions) && extensions.persistedQuery) return 'persisted';
  if (typeof query !== 'string')
    throw invalid("A GraphQL request is one JSON object, with the document as a string in 'query'");
  if (variables != null && !isJsonObject(variables))
    throw invalid("'variables' must be a JSON object, with a member for each variable");
  if (operationName != null && typeof operationName !== 'string')
    throw invalid("'operationName' must be a string, which names an operation in the document");
  return { query, ...(variables && { variables }), ...(operationName && { operationName }) };
}

async function readJson(schema: GraphQLSchema, request: ApiRequest, { caller }: Context): Promise<unknown> {
  if (request.method === 'POST') {
    const body = await request.readBody({ takesReport: allows(caller, 'submit') });
    return parseAroundReports(body, request.reportLimit, reportsInVariables(schema));
  }
  if (request.method !== 'GET') throw methodNotAllowed(request.method, ['GET', 'POST']);

  const given = parseQuery(request.query);
  const [query, operationName, variables, extensions] = [
    'query',
    'operationName',
    'variables',
    'extensions',
  ].map((name) => given.get(name)?.[0]);
  return {
    query,
    operationName,
    variables: variables ? parseEnvelope(variables) : undefined,
    // They matter only where there is no document.
    extensions: extensions && !query ? parseEnvelope(extensions) : undefined,
  };
}
