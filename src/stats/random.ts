interface Random {
  uniform: () => number;
  normal: () => number;
  /** A factor near 1. */
  wobble: (deviation?: number) => number;
}

/** Repeatable random numbers. */
export function seeded(seed: number): Random {
  let state = seed;
  // Mulberry32.
  const uniform = (): number => {
    state = (state + 0x6d2b79f5) | 0;
    let bits = Math.imul(state ^ (state >>> 15), state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return (((bits ^ (bits >>> 14)) >>> 0) + 0.5) / 2 ** 32;
  };
  const normal = (): number => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  const wobble = (deviation = 0.005): number => 1 + deviation * normal();
  return { uniform, normal, wobble };
}
