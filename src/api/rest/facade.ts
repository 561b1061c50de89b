import { isDeepStrictEqual } from 'node:util';
import type { GraphQLSchema } from 'graphql';
import { quote } from '../../formats/format-error.js';
import { parseEnvelope } from '../../formats/syntax/json/read.js';
import { decodeText } from '../../formats/syntax/text.js';
import { allows, authorize } from '../authorize.js';
import { UnreadReport, withinHeap } from '../body.js';
import { MAX_ANSWER_BYTES, type Terms } from '../budget/budget.js';
import { writeJson } from '../budget/json.js';
import { checkListLengths, checkTextItems } from '../budget/lists.js';
import type { Caller } from '../context.js';
import { parseAroundReports } from '../envelope.js';
import { methodNotAllowed, notFound } from '../errors.js';
import { executeCompiled, executeWithin } from '../execute.js';
import { decodePart } from '../query-string.js';
import { jsonTextReply, type Reply } from '../reply.js';
import type { ApiRequest } from '../request.js';
import { bindParameters } from './bind-parameters.js';
import { checkBody } from './check-body.js';
import { repairOpenApi } from './openapi.js';
import type { OpenApiDocument } from './openapi-schemas.js';
import { BASE_PATH, METHODS, type Operation } from './route.js';
import { createRouter, type Match } from './router.js';

const TERMS: Terms = {
  // Twice GraphQL's, as a route gives every field, and some give a whole list.
  maxCost: 2_000_000,
  // A route's resolvers are all quick, so the longest page of most is one slice.
  pace: { slice: 200_000, plainField: 0.05 },
};

export interface RestApi {
  handle: (request: ApiRequest) => Promise<Reply>;
  openApi: OpenApiDocument;
}

export function createRestApi(schema: GraphQLSchema): RestApi {
  const router = createRouter(schema);

  async function refusalOf({ method, path }: ApiRequest): Promise<Error> {
    const matches = await Promise.all(METHODS.map((other) => router.match(other, path)));
    const allowed = METHODS.filter((_, i) => matches[i]);
    return allowed.length > 0
      ? methodNotAllowed(method, allowed)
      : notFound(`No route has the path ${quote(path)}; ${BASE_PATH}/openapi/openapi.json lists them`);
  }

  async function handle(request: ApiRequest): Promise<Reply> {
    const match = await router.match(request.method, request.path);
    if (!match) throw await refusalOf(request);
    const { field, root, service, status = 200 } = match.operation;
    request.setRoute(BASE_PATH + match.operation.path.replaceAll('(.+)', ''));

    const context = await request.authenticate();
    // The service checks too, but only after a body that may be large has been read.
    authorize(context.caller, service.scope);

    const variableValues = await bind(match, request, context.caller);
    const args = { schema, document: match.document, contextValue: context, variableValues };
    // A write that has been made must not be answered with a refusal.
    const isRead = root === 'Query';
    const { data, errors: [error] = [] } = await (isRead
      ? executeWithin(TERMS, executeCompiled, args)
      : executeCompiled(args));
    if (error) throw error.originalError ?? error;
    if (status === 204) return { status, headers: {} };
    const body = await writeJson(data?.[field.name], isRead ? MAX_ANSWER_BYTES : Infinity);
    return jsonTextReply(body, status, context.responseHeaders);
  }

  return { handle, openApi: repairOpenApi(router.draft, schema) };
}

async function bind(
  { operation, pathValues }: Match,
  request: ApiRequest,
  caller: Caller,
): Promise<Record<string, unknown>> {
  const { field, headers = {} } = operation;
  const variables = bindParameters(operation, request.query);
  for (const [name, value] of Object.entries(pathValues)) variables[name] = decodePart(value);
  for (const [name, header] of Object.entries(headers))
    variables[name] = request.headers[header.toLowerCase()];

  const bodyArg = field.args.find(({ name }) => name === 'body');
  if (bodyArg) {
    const body = await bodyOf(operation, request, caller);
    if (operation.root === 'Query') checkListLengths([[body, bodyArg.type]]);
    variables['body'] = checkBody(body, bodyArg.type);
  }
  return variables;
}

async function bodyOf({ reportAt, root }: Operation, request: ApiRequest, caller: Caller): Promise<unknown> {
  // A route may be open to readers, who have no use for a report's limit.
  const bytes = await request.readBody({ takesReport: reportAt !== undefined && allows(caller, 'submit') });
  if (reportAt?.length === 0) return new UnreadReport(bytes, request.reportLimit);
  if (reportAt)
    return parseAroundReports(bytes, request.reportLimit, {
      mayHold: (path) => isDeepStrictEqual(path, reportAt),
    });
  const text = decodeText(withinHeap(bytes));
  if (root === 'Query') checkTextItems(text);
  return parseEnvelope(text);
}
