import {
  isCancelled,
  isDiskFull,
  isForeignKeyViolation,
  isReadOnly,
  isTooLarge,
  isUnavailable,
} from '../db/errors.js';
import { FormatError } from '../formats/format-error.js';

/** Every status that the APIs refuse with, its code, and what it means. */
export const REFUSALS = {
  400: {
    code: 'validation_error',
    meaning: 'A parameter is unknown, the body is not JSON, or a rule is broken.',
  },
  401: { code: 'unauthorized', meaning: 'The request has no valid key.' },
  403: {
    code: 'forbidden',
    meaning: "The key's scope is too low, or the suite is not one that it may change.",
  },
  404: { code: 'not_found', meaning: 'A name or UUID identifies nothing.' },
  405: { code: 'method_not_allowed', meaning: 'The path does not take this method.' },
  409: { code: 'conflict', meaning: 'The request conflicts with what is stored.' },
  413: { code: 'payload_too_large', meaning: 'The body is past its size limit.' },
  422: { code: 'validation_error', meaning: 'A parameter or a field of the body is missing or malformed.' },
  500: { code: 'internal_error', meaning: 'The server has a bug.' },
  503: {
    code: 'unavailable',
    meaning: 'The database is away, full or read-only, the server is busy, or a query took too long.',
  },
} as const;

export type ErrorStatus = keyof typeof REFUSALS;

/** A refusal whose message is written for the client. */
export class ApiError extends Error {
  constructor(
    readonly status: ErrorStatus,
    message: string,
    readonly headers: Record<string, string> = {},
  ) {
    super(message);
  }

  get code(): string {
    return REFUSALS[this.status].code;
  }
}

export const invalid = (message: string): ApiError => new ApiError(400, message);
export const malformed = (message: string): ApiError => new ApiError(422, message);
export const notFound = (message: string): ApiError => new ApiError(404, message);
export const conflict = (message: string): ApiError => new ApiError(409, message);

export const readOnly = (): ApiError =>
  new ApiError(503, 'The database is read-only; try again once it takes writes', { 'retry-after': '30' });

export function methodNotAllowed(method: string, allowed: readonly string[]): ApiError {
  const list = allowed.join(', ');
  return new ApiError(405, `This path does not take ${method}; it takes ${list}`, { allow: list });
}

/**
 * What a client may be told of any failure. The details of an unexpected one go to `log` alone,
 * which may give the id of the line that it wrote.
 */
export function toApiError(error: unknown, log: (error: unknown) => unknown): ApiError {
  if (error instanceof ApiError) return error;
  if (error instanceof FormatError) return (error.fault === 'shape' ? malformed : invalid)(error.message);
  if (isForeignKeyViolation(error)) return notFound('Something that the request names has just been deleted');
  if (isTooLarge(error)) return new ApiError(413, 'A value in the request is too large for the database');
  const id = log(error);
  const where = typeof id === 'string' ? ` under the id ${id}` : '';
  if (isCancelled(error)) {
    const message =
      "A query ran past the server's time limit; ask for less, try again later, or have --statement-timeout raised";
    return new ApiError(503, message, { 'retry-after': '30' });
  }
  if (isReadOnly(error)) return readOnly();
  if (isDiskFull(error))
    return new ApiError(503, "The database's disk is full; try again once there is room", {
      'retry-after': '60',
    });
  return isUnavailable(error)
    ? new ApiError(503, 'The database is not answering; try again shortly', { 'retry-after': '5' })
    : new ApiError(500, `The server met an unexpected error, which is in the server's log${where}`);
}
