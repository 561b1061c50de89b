import { isSystemError, reasonFor } from '../../formats/system-error.js';
import { FormatError } from '../../formats/format-error.js';

/** A failure whose message is enough to act on. It ends a command with status 1. */
export class CommandError extends Error {
  constructor(
    message: string,
    /** The last lines that another program printed. */
    readonly details: string[] = [],
  ) {
    super(message);
  }
}

/** Ends a command with status 2. */
export class UsageError extends CommandError {}

export function isUsersMistake(error: unknown): error is CommandError | FormatError {
  return error instanceof CommandError || error instanceof FormatError;
}

/** Why a file could not be used, without the code and the call that Node puts around it. */
export function reasonOf(error: unknown): string {
  return isSystemError(error, 'EISDIR') ? 'it is a directory' : reasonFor(error);
}

/** Puts `where` in front of the message of any mistake that `work` meets. */
export async function blaming<Result>(where: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (isUsersMistake(error)) error.message = `${where}: ${error.message}`;
    throw error;
  }
}
