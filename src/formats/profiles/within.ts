import { FormatError } from '../format-error.js';

/** Puts a place in front of an action's FormatError. The place is lazy, as there is one for each instruction. */
export function within<Result>(place: () => string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw error instanceof FormatError ? new FormatError(`${place()}: ${error.message}`) : error;
  }
}
