/** An operator's mistake. Its message is one line that is enough to act on, so it is shown without a stack. */
export class SetupError extends Error {
  override readonly name = 'SetupError';
}

/** There is a failure for each way that was tried, such as with TLS and without. */
export function cannotConnect(...failures: unknown[]): never {
  const reasons = failures.map((error) => {
    // A host with several addresses fails once for each.
    const first: unknown = error instanceof AggregateError ? error.errors[0] : error;
    return (first instanceof Error ? first.message : String(first)).replace(/\s+/g, ' ').trim();
  });
  // That a server has no TLS is no news when plain text was tried as well.
  const telling = reasons.filter(
    (reason) => reasons.length === 1 || !reason.includes('does not support SSL'),
  );
  throw new SetupError(`Cannot connect to the database: ${[...new Set(telling)].join('; and then ')}.`);
}
