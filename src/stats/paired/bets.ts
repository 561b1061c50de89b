// A test that may be looked at after every observation. docs/internals/measuring.md explains it.

/** 1 is up, and -1 is down. */
export type Way = 1 | -1;

/** The share of its wealth that each bettor stakes. Small stakes win on faint changes, and large ones on plain ones. */
const STAKES = [0.2, 0.45, 0.7, 0.95];
/** No difference counts for more than this many times the scale, when the scale is brought up to date. */
const OUTLIER = 3;

/**
 * Bets on the sign of each difference from `centre`. If the differences are symmetric about it, every bet is fair, and
 * the chance that the wealth ever reaches W is at most 1/W, whatever the noise is like.
 */
export class Bets {
  count = 0;
  private scale = 0;
  private readonly up = STAKES.map(() => 1);
  private readonly down = STAKES.map(() => 1);
  private peakUp = 1;
  private peakDown = 1;

  constructor(private readonly centre: number) {}

  add(difference: number): void {
    const offset = difference - this.centre;
    // The scale may look at the size, as only the sign is bet on.
    const size = Math.min(Math.abs(offset), OUTLIER * this.scale || Infinity);
    this.scale += (size - this.scale) / ++this.count;
    if (offset === 0) return;
    const gain = Math.max(-1, Math.min(offset / this.scale, 1));
    this.peakUp = Math.max(this.peakUp, settle(this.up, gain));
    this.peakDown = Math.max(this.peakDown, settle(this.down, -gain));
  }

  /** The most that betting this way has been worth, from a start of 1. */
  peak(way: Way): number {
    return way > 0 ? this.peakUp : this.peakDown;
  }
}

/** Gives the bettors' mean wealth. */
function settle(wealths: number[], gain: number): number {
  let sum = 0;
  for (let i = 0; i < STAKES.length; i++)
    sum += wealths[i] = (wealths[i] ?? 1) * (1 + (STAKES[i] ?? 0) * gain);
  return sum / STAKES.length;
}
