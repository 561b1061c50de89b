import { FormatError } from '../format-error.js';
import { MIB } from '../sizes.js';

/** Counts bytes against the limit. Readers spend before they allocate. */
export class Budget {
  private readonly limit: number;
  private spent = 0;

  constructor(limit: number) {
    this.limit = limit;
  }

  spend(bytes: number): void {
    this.spent += bytes;
    if (this.spent > this.limit) throw tooLarge(this.limit);
  }
}

export function tooLarge(limit: number): FormatError {
  const size = limit % MIB === 0 ? `${limit / MIB} MiB` : `${limit} bytes`;
  return new FormatError(`the profile unpacks to more than the limit of ${size}`);
}
