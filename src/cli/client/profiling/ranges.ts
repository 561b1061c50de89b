export interface Range {
  start: bigint;
  end: bigint;
}

/** The ranges must be in order, and must not overlap. */
export function rangeAt<Item extends Range>(ranges: Item[], address: bigint): Item | undefined {
  for (let low = 0, high = ranges.length; low < high;) {
    const middle = (low + high) >>> 1;
    const range = ranges[middle];
    if (!range || address < range.start) high = middle;
    else if (address >= range.end) low = middle + 1;
    else return range;
  }
  return undefined;
}
