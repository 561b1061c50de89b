// Any stronger, and the text on it would be hard to read.
const STRONGEST_PERCENT = 55;

export const formatShare = (percent: number | undefined): string => (percent ? `${percent.toFixed(1)}%` : '');

/** A background that is the stronger the nearer a share is to the largest. */
export function shading(share: number | undefined, largest: number): Record<string, string> {
  if (!share || largest <= 0) return {};
  return {
    background: `color-mix(in srgb, var(--heat) ${(STRONGEST_PERCENT * share) / largest}%, transparent)`,
  };
}
