import type { ApiError } from './errors.js';

/** A response, before the server adds what all of them have: CORS, an ETag and compression. */
export interface Reply {
  status: number;
  headers: Record<string, string>;
  body?: string | Uint8Array;
  /** In place of a body, for what is sent as it comes. */
  stream?: Stream;
}

export interface Stream {
  /** They must end when the request's `ended` aborts. If they were interrupted, the client sees a network error. */
  chunks: AsyncGenerator<string, 'complete' | 'interrupted'>;
  /** Sent between chunks, every few seconds. */
  heartbeat: string;
}

const JSON_TYPE = { 'content-type': 'application/json; charset=utf-8' };

export function jsonReply(value: unknown, status = 200, headers: Record<string, string> = {}): Reply {
  return jsonTextReply(JSON.stringify(value), status, headers);
}

export function jsonTextReply(body: string, status: number, headers: Record<string, string>): Reply {
  return { status, headers: { ...JSON_TYPE, ...headers }, body };
}

export function errorReply({ status, code, message, headers }: ApiError): Reply {
  return jsonReply({ error: { code, message } }, status, headers);
}

export function htmlReply(body: string): Reply {
  return { status: 200, headers: { 'content-type': 'text/html; charset=utf-8' }, body };
}
