export const MAX_PROFILE_BYTES = 256 * 1024 * 1024;

export interface Profile {
  /** Absolute counts. */
  counters: Record<string, number>;
  disassemblyFormat: 'raw' | 'marked-up-disassembly';
  functions: ProfileFunction[];
}

export interface ProfileFunction {
  name: string;
  /** In percent of the profile. */
  counters: Record<string, number>;
  instructions: Instruction[];
}

export interface Instruction {
  /** A decimal string where a number would not be exact. */
  address: number | string;
  /** In percent of the function. */
  counters: Record<string, number>;
  text: string;
}

export interface ProfileFormat {
  name: string;
  /** Looks at the first bytes only, so that a damaged file gets its own format's message. */
  recognises(bytes: Uint8Array): boolean;
  /** Gives functions in any order. Throws a FormatError for a bad file, or one that unpacks past `limit` bytes. */
  read(bytes: Uint8Array, limit: number): Profile;
}
