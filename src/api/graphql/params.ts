import { isJsonObject, parseEnvelope } from '../../formats/syntax/json/read.js';
import { decodeText } from '../../formats/syntax/text.js';
import { allows } from '../authorize.js';
import { withinHeap } from '../body.js';
import type { Context } from '../context.js';
import { invalid, methodNotAllowed } from '../errors.js';
import { parseQuery } from '../query-string.js';
import type { ApiRequest } from '../request.js';

/** Reads `{query, variables, operationName}` with the readers and limits that REST has. Yoga checks the rest. */
export async function readParams(request: ApiRequest, context: Context): Promise<unknown> {
  const params = await readJson(request, context);
  if (isJsonObject(params) && typeof params.query === 'string') return params;
  throw invalid("A GraphQL request is one JSON object, with the document as a string in 'query'");
}

async function readJson(request: ApiRequest, { caller }: Context): Promise<unknown> {
  if (request.method === 'POST') {
    const body = await request.readBody({ takesReport: allows(caller, 'submit') });
    return parseEnvelope(decodeText(withinHeap(body)));
  }
  if (request.method !== 'GET') throw methodNotAllowed(request.method, ['GET', 'POST']);

  const given = parseQuery(request.query);
  const [query, operationName, variables] = ['query', 'operationName', 'variables'].map(
    (name) => given.get(name)?.[0],
  );
  return { query, operationName, variables: variables ? parseEnvelope(variables) : undefined };
}
