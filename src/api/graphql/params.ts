import { isJsonObject, MAX_DEPTH, parseJson } from '../../formats/syntax/json/read.js';
import { decodeText } from '../../formats/syntax/text.js';
import { allows } from '../authorize.js';
import { withinHeap } from '../body.js';
import type { Context } from '../context.js';
import { invalid, methodNotAllowed } from '../errors.js';
import { parseQuery } from '../query-string.js';
import type { ApiRequest } from '../request.js';

// A report keeps all its levels inside `{variables: {input: {report}}}`.
const MAX_REQUEST_DEPTH = MAX_DEPTH + 3;

/** Reads `{query, variables, operationName}` with the readers and limits that REST has. Yoga checks the rest. */
export async function readParams(request: ApiRequest, context: Context): Promise<unknown> {
  const params = await readJson(request, context);
  if (isJsonObject(params) && typeof params.query === 'string') return params;
  throw invalid("A GraphQL request is one JSON object, with the document as a string in 'query'");
}

async function readJson(request: ApiRequest, { caller }: Context): Promise<unknown> {
  if (request.method === 'POST') {
    const body = await request.readBody({ takesReport: allows(caller, 'submit') });
    return parseJson(decodeText(withinHeap(body)), MAX_REQUEST_DEPTH);
  }
  if (request.method !== 'GET') throw methodNotAllowed(request.method, ['GET', 'POST']);

  const given = parseQuery(request.query);
  const [query, operationName, variables] = ['query', 'operationName', 'variables'].map(
    (name) => given.get(name)?.[0],
  );
  return { query, operationName, variables: variables ? parseJson(variables, MAX_REQUEST_DEPTH) : undefined };
}
