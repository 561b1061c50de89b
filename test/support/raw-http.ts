import { once } from 'node:events';
import { type ClientRequest, type IncomingMessage, request } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import { type Client, shared } from './client.js';
import { checkResponse } from './openapi.js';

export interface RawOptions {
  body?: string | Uint8Array;
  /** Null sends no Authorization header. */
  token?: string | null;
  headers?: Record<string, string>;
  client?: Client;
}

/** A request whose body the caller writes. Unlike fetch(), it leaves the path and the headers as they are. */
export function openRequest(method: string, path: string, options: RawOptions = {}): ClientRequest {
  const { client = shared, token = client.adminToken, headers } = options;
  return request(client.url, {
    method,
    path,
    headers: { ...(token !== null && { authorization: `Bearer ${token}` }), ...headers },
    agent: false,
  });
}

/** Waits for the response, whether or not the body has been sent, and then hangs up. */
export async function responseTo(pending: ClientRequest) {
  const [response] = (await once(pending, 'response')) as [IncomingMessage];
  const bytes = await buffer(response);
  pending.destroy();
  const headers = new Headers(response.headers as Record<string, string>);
  const text = headers.has('content-encoding') ? '' : bytes.toString();
  const isJson = text !== '' && headers.get('content-type')?.includes('json');
  const status = response.statusCode!;
  const unzipped = headers.has('content-encoding') && bytes.length > 0 ? gunzipSync(bytes).toString() : text;
  await checkResponse(pending.method, pending.path, { status, headers, text: unzipped });
  return { status, headers, bytes, text, json: isJson ? JSON.parse(text) : undefined };
}

export function rawHttp(method: string, path: string, options: RawOptions = {}) {
  return responseTo(openRequest(method, path, options).end(options.body));
}
