import type { Offer } from './accept.js';

/** How a series of results, each already JSON, is written into one response. */
export interface Protocol extends Offer {
  contentType: string;
  start: string;
  next: (result: string) => string;
  /** A result that has only errors, after which the client should subscribe again. */
  failure: (result: string) => string;
  /** Says nothing, and keeps proxies from closing a quiet connection. */
  heartbeat: string;
  /** Tells the client that there is no more to come, and so no reason to reconnect. */
  complete: string;
}

const event = (result: string): string => `event: next\ndata: ${result}\n\n`;

/** GraphQL over SSE, in its mode of one connection for each operation. */
const EVENT_STREAM: Protocol = {
  type: 'text/event-stream',
  contentType: 'text/event-stream',
  start: ':\n\n',
  next: event,
  failure: event,
  heartbeat: ':\n\n',
  complete: 'event: complete\ndata:\n\n',
};

// A part brings the boundary that follows it, since a client holds the part back until it has seen that.
const BOUNDARY = '\r\n--graphql';
const part = (json: string): string =>
  `\r\nContent-Type: application/json; charset=utf-8\r\n\r\n${json}${BOUNDARY}`;

const MULTIPART: Protocol = {
  type: 'multipart/mixed',
  contentType: 'multipart/mixed; boundary="graphql"',
  start: BOUNDARY,
  next: part,
  failure: part,
  heartbeat: '',
  complete: '--\r\n',
};

/** Apollo's protocol. Errors beside the payload are the transport's, and its RetryLink acts on those. */
const APOLLO_MULTIPART: Protocol = {
  ...MULTIPART,
  needs: 'subscriptionspec',
  contentType: `${MULTIPART.contentType}; subscriptionSpec="1.0"`,
  start: BOUNDARY + part('{}'),
  next: (result) => part(`{"payload":${result}}`),
  failure: (result) => part(`{"payload":null,${result.slice(1)}`),
  heartbeat: part('{}'),
};

export const PROTOCOLS = [EVENT_STREAM, APOLLO_MULTIPART, MULTIPART];
