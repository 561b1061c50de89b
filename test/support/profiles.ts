import { Buffer } from 'node:buffer';
import { deflateSync } from 'node:zlib';
import type { Profile } from '../../src/formats/profiles/profile.js';

/** Its functions are hottest first, and its percentages are exact as 32-bit floats. */
export const SAMPLE_PROFILE: Profile = {
  counters: { cycles: 5_000_000_000, 'cache-misses': 640 },
  disassemblyFormat: 'raw',
  functions: [
    {
      name: 'geo::Vec<float, 3>::operator/(a/b const&) [clone .cold]',
      counters: { cycles: 62.5, 'cache-misses': 20 },
      instructions: [
        { address: 8192, counters: { cycles: 6.25, 'cache-misses': 100 }, text: 'ldr s1, [x1]' },
        { address: 8196, counters: { cycles: 93.75, 'cache-misses': 0 }, text: 'fdiv s0, s0, s1' },
        { address: 8200, counters: { cycles: 0, 'cache-misses': 0 }, text: 'ret' },
      ],
    },
    {
      name: 'main',
      counters: { cycles: 37.5, 'cache-misses': 80 },
      instructions: [
        { address: 4096, counters: { cycles: 90, 'cache-misses': 50 }, text: 'bl 0x2000' },
        { address: 4100, counters: { cycles: 10, 'cache-misses': 50 }, text: 'ret' },
      ],
    },
  ],
};

export function version1Profile(profile: Profile): Buffer {
  const functions = profile.functions.map(({ name, counters, instructions }) => [
    name,
    { counters, data: instructions.map((row) => [row.counters, BigInt(row.address), row.text]) },
  ]);
  const root = {
    counters: profile.counters,
    'disassembly-format': profile.disassemblyFormat,
    functions: Object.fromEntries(functions),
  };
  return deflateSync(`${pickled(root)}.`);
}

/** A value in pickle protocol 0, without the full stop that ends a pickle. A bigint becomes a whole number. */
export function pickled(value: unknown): string {
  if (value === null) return 'N';
  if (typeof value === 'bigint') return `L${value}L\n`;
  if (typeof value === 'number') return `F${value}\n`;
  if (typeof value === 'string') return `V${value.replace(/[^ -~]|\\/gu, escapeCharacter)}\n`;
  if (Array.isArray(value)) return `(${value.map(pickled).join('')}l`;
  const items = Object.entries(value as object).flat();
  return `(${items.map(pickled).join('')}d`;
}

function escapeCharacter(character: string): string {
  return `\\U${character.codePointAt(0)!.toString(16).padStart(8, '0')}`;
}
