// Converting times and rates to the units in which they are stored.

// Both the micro sign and the Greek letter are in use.
const SECOND_EXPONENTS: [RegExp, number][] = [
  [/^(?:ps|psecs?|picoseconds?)$/i, -12],
  [/^(?:ns|nsecs?|nanos|nanoseconds?)$/i, -9],
  [/^(?:[u\u00b5\u03bc](?:s|secs?)|micros|microseconds?)$/i, -6],
  [/^(?:ms|msecs?|millis|milliseconds?)$/i, -3],
  [/^(?:s|secs?|seconds?)$/i, 0],
];
const LONG_UNITS: [RegExp, number][] = [
  [/^(?:mins?|minutes?)$/i, 60],
  [/^(?:h|hrs?|hours?)$/i, 3600],
  [/^days?$/i, 86400],
];
const DATA = /^(?:([kKMGT])(i?))?(?:(B|[bB]ytes?)|b|bits?)$/;
const MULTIPLE = /^([kKMGT])\s?(?:(?:op|elem|element|item|iter|req|msg|event)s?)$/;

export const TIME_UNITS = 'ps, ns, us, µs, ms, s, min, hr or day';

/** Multiplies by a power of ten in decimal, as 533 * 1e-9 is not 5.33e-7 in binary. */
export function shift(value: number, places: number): number {
  if (!Number.isFinite(value)) return value;
  const [digits, exponent] = value.toExponential().split('e') as [string, string];
  return Number(`${digits}e${Number(exponent) + places}`);
}

/** Gives undefined for an unknown unit. */
export function toSeconds(time: number, unit: string): number | undefined {
  const exponent = lookUp(SECOND_EXPONENTS, unit);
  if (exponent !== undefined) return shift(time, exponent);
  const seconds = lookUp(LONG_UNITS, unit);
  return seconds === undefined ? undefined : time * seconds;
}

/** Converts a count in each `unit` of time. Gives undefined for an unknown unit. */
export function toPerSecond(rate: number, unit: string): number | undefined {
  const exponent = lookUp(SECOND_EXPONENTS, unit);
  if (exponent !== undefined) return shift(rate, -exponent);
  const seconds = lookUp(LONG_UNITS, unit);
  return seconds === undefined ? undefined : rate / seconds;
}

/** Converts from a unit such as MiB, or Mb, which counts bits. Gives undefined for any other kind of unit. */
export function toBytes(amount: number, unit: string): number | undefined {
  const match = DATA.exec(unit);
  if (!match) return undefined;
  const [, prefix, binary, bytes] = match;
  const plain = binary ? amount * 1024 ** powerOf(prefix) : shift(amount, 3 * powerOf(prefix));
  return bytes ? plain : plain / 8;
}

/** Takes the prefix out of a unit such as Kelem or Mops. A word such as `keys` only seems to have one. */
export function toCount(amount: number, unit: string): number {
  return shift(amount, 3 * powerOf(MULTIPLE.exec(unit)?.[1]));
}

function powerOf(prefix: string | undefined): number {
  return prefix ? 'KMGT'.indexOf(prefix.toUpperCase()) + 1 : 0;
}

function lookUp(table: [RegExp, number][], unit: string): number | undefined {
  return table.find(([spellings]) => spellings.test(unit))?.[1];
}
