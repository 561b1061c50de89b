/** What a failure looks like from the driver, from Prisma's adapter and from Prisma, which wrap each other. */
interface Failure {
  code?: unknown;
  originalCode?: unknown;
  kind?: unknown;
  message?: unknown;
  cause?: Failure;
  meta?: { driverAdapterError?: Failure };
}

function labelsOf(error: unknown): string[] {
  if (typeof error !== 'object' || error === null) return [];
  const { code, originalCode, kind, message, cause, meta } = error as Failure;
  const own = [code, originalCode, kind, message].filter((label) => typeof label === 'string');
  return [...own, ...labelsOf(cause), ...labelsOf(meta?.driverAdapterError)];
}

function hasLabel(pattern: RegExp): (error: unknown) => boolean {
  return (error) => labelsOf(error).some((label) => pattern.test(label));
}

export const isDeadlock = hasLabel(/^(40P01|P2034)$/);

export const isUniqueViolation = hasLabel(/^(23505|P2002)$/);

export const isForeignKeyViolation = hasLabel(/^(23503|P2003)$/);

/** A value is past one of PostgreSQL's own limits. */
export const isTooLarge = hasLabel(/^54\d{3}$/);

export const isDiskFull = hasLabel(/^53100$/);

/** The database is a standby, or has been set to take no writes. */
export const isReadOnly = hasLabel(/^25006$/);

/** The statement timeout, or an operator, has ended the statement. */
export const isCancelled = hasLabel(/^57014$/);

const UNAVAILABLE = [
  /^(08\w{3}|57P0\d|53300)$/,
  /^(P1001|P1002|P1008|P1017|P2024|P2028|P2037)$/,
  /^(ECONNREFUSED|ECONNRESET|EPIPE|ETIMEDOUT|EHOSTUNREACH|ENOTFOUND|EAI_AGAIN)$/,
  /^connect ENOENT /,
  // The driver gives these no code.
  /^(Connection terminated|timeout exceeded when trying to connect|Client has encountered a connection error)/,
];

export const isUnavailable = hasLabel(new RegExp(UNAVAILABLE.map(({ source }) => source).join('|')));
