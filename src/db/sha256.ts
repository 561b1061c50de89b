import { createHash } from 'node:crypto';

/** The SHA-256, in hex, that the `digest` columns hold. */
export function digestOf(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex');
}
