/** An operator's mistake. Its message is one line that is enough to act on, so it is shown without a stack. */
export class SetupError extends Error {
  override readonly name = 'SetupError';
}
