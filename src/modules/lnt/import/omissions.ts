import { FormatError } from '../../../formats/format-error.js';
import type { Omitted } from '../links.js';

const MAX_NAMES = 20;

/** Gathers what could not be carried over as it was. A reason describes all its things, in the plural. */
export class Omissions {
  readonly byReason: Omitted = {};

  add(reason: string, name: string, count = 1): void {
    this.include({ [reason]: { count, names: [name] } });
  }

  include(others: Omitted): void {
    for (const [reason, { count, names }] of Object.entries(others)) {
      const known = (this.byReason[reason] ??= { count: 0, names: [] });
      known.count += count;
      known.names.push(...names.slice(0, MAX_NAMES - known.names.length));
    }
  }

  /** Gives undefined if `read` refuses its input. */
  attempt<Value>(reason: string, name: string, read: () => Value): Value | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
      this.add(reason, `${name} (${error.message})`);
      return undefined;
    }
  }
}
