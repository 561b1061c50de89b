import type { GoRow } from './results.js';
import { varyingKeys } from '../../reading/varying.js';

// Go prints no count for one CPU, and a thousand or more is a size.
const MAY_COUNT = /^-(?:[2-9]|[1-9]\d\d?)$/;

/**
 * Gives the function that drops the CPU count from a name, given all that one package measured.
 * Go prints no count for one CPU, so the end of `Sort/size-10` is a count only if every name ends alike.
 */
export function withoutCpuCount(measured: GoRow[]): (name: string) => string {
  const parts = measured.map(({ name }) => split(name));
  const counts = new Set(parts.map(([, count]) => count));
  const varying = varyingKeys(parts);
  const mayHaveCount = counts.size === 1 && !measured.some(({ isAnnounced }) => isAnnounced);
  return (name) => {
    const [base, count] = split(name);
    const isCount = !base.includes('/') || (mayHaveCount && counts.has(count) && MAY_COUNT.test(count));
    return isCount && !varying.has(base) ? base : name;
  };
}

function split(name: string): [base: string, count: string] {
  const base = name.replace(/-\d+$/, '');
  return [base, name.slice(base.length)];
}
