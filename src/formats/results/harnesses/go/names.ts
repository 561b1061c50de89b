import { varyingKeys } from '../../reading/varying.js';

/**
 * Gives the function that drops the CPU count from a name, given all that one package measured.
 * Go prints no count for one CPU, so the end of `Sort/size-10` is a count only if every name ends alike.
 */
export function withoutCpuCount(measured: string[]): (name: string) => string {
  const parts = measured.map(split);
  const counts = new Set(parts.map(([, count]) => count));
  const varying = varyingKeys(parts);
  return (name) => {
    const [base, count] = split(name);
    const isCount = !base.includes('/') || (counts.size === 1 && counts.has(count));
    return isCount && !varying.has(base) ? base : name;
  };
}

function split(name: string): [base: string, count: string] {
  const base = name.replace(/-\d+$/, '');
  return [base, name.slice(base.length)];
}
