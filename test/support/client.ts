import { expect } from '@jest/globals';
import type { TypedDocumentString } from '../generated/graphql.js';
import { checkResponse } from './openapi.js';

export interface Options {
  body?: unknown;
  /** Null sends no Authorization header. */
  token?: string | null;
  headers?: Record<string, string>;
}

/** Talks to a server over HTTP, as an admin unless a call says otherwise. */
export function clientOf(url: string, adminToken: string) {
  async function http(method: string, path: string, { body, token = adminToken, headers }: Options = {}) {
    const asItIs = body === undefined || typeof body === 'string' || ArrayBuffer.isView(body);
    const response = await fetch(url + path, {
      method,
      headers: { ...(token !== null && { authorization: `Bearer ${token}` }), ...headers },
      body: asItIs ? (body as string) : JSON.stringify(body),
      redirect: 'manual',
    });
    const text = await response.text();
    const isJson = text !== '' && response.headers.get('content-type')?.includes('json');
    await checkResponse(method, new URL(response.url).pathname, {
      status: response.status,
      headers: response.headers,
      text,
    });
    return {
      status: response.status,
      headers: response.headers,
      text,
      json: isJson ? JSON.parse(text) : undefined,
    };
  }

  const rest = (method: string, path: string, body?: unknown, options?: Options) =>
    http(method, `/api/v5${path}`, { body, ...options });

  /** The whole result. A plain string is for a document that codegen would refuse, or one that a test builds. */
  async function graphqlResult<Data = any, Variables = object>(
    document: TypedDocumentString<Data, Variables> | string,
    variables?: Variables,
    options?: Options,
  ): Promise<{ data?: Data; errors?: { message: string; extensions: { code: string } }[] }> {
    return (await http('POST', '/graphql', { body: { query: String(document), variables }, ...options }))
      .json;
  }

  /** The data of a result that must have no errors. */
  async function query<Data = any, Variables = object>(
    document: TypedDocumentString<Data, Variables> | string,
    variables?: Variables,
    options?: Options,
  ) {
    const { data, errors } = await graphqlResult(document, variables, options);
    expect(errors).toBeUndefined();
    return data!;
  }

  return { url, adminToken, http, rest, graphqlResult, query };
}

export type Client = ReturnType<typeof clientOf>;
export type Response = Awaited<ReturnType<Client['http']>>;

export const shared = clientOf(process.env.TEST_SERVER_URL!, process.env.TEST_ADMIN_TOKEN!);
export const { http, rest, graphqlResult, query } = shared;

/** The JSON of a response that must have this status. */
export async function answer(status: number, pending: Promise<Response> | Response) {
  const response = await pending;
  if (response.status !== status) expect(`${response.status} ${response.text}`).toBe(String(status));
  return response.json;
}

/** Expects a refusal in the error envelope, whose message has each of `words`. */
export async function refusal(status: number, pending: Promise<Response> | Response, ...words: string[]) {
  const body = await answer(status, pending);
  expect(body).toEqual({ error: { code: expect.any(String), message: expect.any(String) } });
  for (const word of words) expect(body.error.message).toContain(word);
  return body.error;
}
