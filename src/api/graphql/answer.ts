import { type ExecutionResult, GraphQLError, type GraphQLFormattedError } from 'graphql';
import { ApiError, invalid, toApiError } from '../errors.js';
import { jsonReply, type Reply, type Stream } from '../reply.js';
import type { ApiRequest } from '../request.js';
import { negotiate } from './accept.js';
import { type Protocol, PROTOCOLS } from './protocols.js';

/** A result may bring its own way of being written, as in Yoga. */
type Result = ExecutionResult & { stringify?: (result: object) => string };

/** A result as a client may see it. */
interface Answer {
  json: string;
  /** Why nothing ran, if there is no data. */
  refusal?: ApiError | undefined;
  /** The status for a client that takes application/json, which otherwise expects 200 with any result. */
  plainStatus?: number | undefined;
}

const PLAIN_JSON = { type: 'application/json' };
const JSON_TYPES = [PLAIN_JSON, { type: 'application/graphql-response+json' }];

// Apollo and urql look for these very words, and then send the document.
const NOT_PERSISTED = {
  errors: [{ message: 'PersistedQueryNotSupported', extensions: { code: 'PERSISTED_QUERY_NOT_SUPPORTED' } }],
};

/** Answers in the form that the client accepts. Throws a refusal that it must see in the status. */
export function resultReply(result: Result | AsyncIterable<Result>, request: ApiRequest): Reply {
  if (Symbol.asyncIterator in result) return streamReply(result, request);
  const answer = answerOf(result, request);
  const { refusal } = answer;
  // Clients try again after a status of 5xx, but take a result as final.
  if (refusal && (refusal.status >= 500 || refusal.status === 405)) throw refusal;
  return singleReply(answer, request);
}

export function notPersistedReply(request: ApiRequest): Reply {
  // In a stream, urql would otherwise repeat the error as a last result, and drop its second attempt for that.
  const end = negotiate(request.headers.accept, JSON_TYPES) ? {} : { hasNext: false };
  return singleReply({ json: JSON.stringify({ ...NOT_PERSISTED, ...end }) }, request);
}

export function refusalReply(refusal: ApiError): Reply {
  return jsonReply({ errors: [errorOf(refusal)] }, refusal.status, refusal.headers);
}

function singleReply({ json, refusal, plainStatus }: Answer, { headers: { accept } }: ApiRequest): Reply {
  const jsonType = negotiate(accept, JSON_TYPES);
  const protocol = jsonType ? undefined : negotiate(accept, PROTOCOLS);
  if (protocol) {
    // Always 200, as graphql-sse reads no other response.
    const body = protocol.start + protocol.next(json) + protocol.complete;
    return { status: 200, headers: { 'content-type': protocol.contentType }, body };
  }
  const { type } = jsonType ?? PLAIN_JSON;
  const status = (type === PLAIN_JSON.type ? plainStatus : refusal?.status) ?? 200;
  return { status, headers: { 'content-type': `${type}; charset=utf-8` }, body: json };
}

function streamReply(results: AsyncIterable<Result>, request: ApiRequest): Reply {
  const protocol = negotiate(request.headers.accept, PROTOCOLS);
  if (!protocol) {
    throw invalid(
      "A subscription needs 'Accept: text/event-stream', or 'Accept: multipart/mixed;subscriptionSpec=1.0'",
    );
  }
  return {
    status: 200,
    headers: { 'content-type': protocol.contentType },
    stream: { chunks: chunksOf(results, protocol, request), heartbeat: protocol.heartbeat },
  };
}

/** Completes the stream only if subscribing again would be of no use. */
async function* chunksOf(
  results: AsyncIterable<Result>,
  protocol: Protocol,
  request: ApiRequest,
): Stream['chunks'] {
  const ended = request.ended();
  yield protocol.start;
  for await (const result of results) {
    const { json, refusal } = answerOf(result, request);
    if (refusal && refusal.status >= 500) {
      yield protocol.failure(json);
      return 'interrupted';
    }
    yield protocol.next(json);
  }
  if (ended.aborted) return 'interrupted';
  yield protocol.complete;
  return 'complete';
}

/** Gives every error REST's code and message, and hides the unexpected ones. */
function answerOf({ data, errors = [], stringify = JSON.stringify }: Result, request: ApiRequest): Answer {
  const faults = errors.map((error) => ({ error, refusal: refusalOf(error, request) }));
  const shown = faults.map(({ error, refusal }) => ({ ...error.toJSON(), ...errorOf(refusal) }));
  const json = stringify({ ...(shown.length > 0 && { errors: shown }), data });
  const [first] = data === undefined ? faults : [];
  const isUnresolved = first?.error.extensions.code === 'OPERATION_RESOLUTION_FAILURE';
  return { json, refusal: first?.refusal, plainStatus: isUnresolved ? 400 : undefined };
}

function refusalOf(error: GraphQLError, { logError }: ApiRequest): ApiError {
  let cause: Error = error;
  while (cause instanceof GraphQLError && cause.originalError) cause = cause.originalError;
  if (!(cause instanceof GraphQLError)) return toApiError(cause, logError);
  // What GraphQL or Yoga itself raises is a fault in the request.
  return cause.extensions.http?.status === 405
    ? new ApiError(405, 'A mutation needs POST', { allow: 'POST' })
    : invalid(error.message);
}

function errorOf({ message, code }: ApiError): GraphQLFormattedError {
  return { message, extensions: { code: code.toUpperCase() } };
}
