import { Buffer } from 'node:buffer';

/** Python sorts by code point, as UTF-8 does and JavaScript's strings do not. */
export function inNameOrder(names: string[]): string[] {
  return names
    .map((name) => ({ name, bytes: Buffer.from(name) }))
    .sort((a, b) => a.bytes.compare(b.bytes))
    .map(({ name }) => name);
}
