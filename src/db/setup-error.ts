/** An operator's mistake. Its message is one line that is enough to act on, so it is shown without a stack. */
export class SetupError extends Error {
  override readonly name = 'SetupError';
}

export function cannotConnect(error: unknown): never {
  // A host with several addresses fails once for each.
  const first: unknown = error instanceof AggregateError ? error.errors[0] : error;
  throw new SetupError(
    `Cannot connect to the database: ${first instanceof Error ? first.message : String(first)}.`,
  );
}
