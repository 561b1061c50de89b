/**
 * The total order. A sort key is ASCII text that compares byte by byte:
 *
 *     10.2, the 7th order to arrive    00210 0012 . # 0000000007    (without the spaces)
 *
 * Each group of digits follows its own length, so that numbers of any size compare rightly. A `.` ends each order
 * field, and sorts below any digit. The part before the `#` is the order's number, and arrival breaks ties.
 */

export interface OrderFieldValue {
  value: string;
  sort: 'value' | 'arrival';
}

const COMMIT_HASH = /^(?=.*[a-f])[0-9a-f]{7,64}$/i;

function encodeDigits(text: string): string {
  const groups = (text.match(/\d+/g) ?? []).map((digits) => digits.replace(/^0+(?=\d)/, ''));
  return groups.map((digits) => String(digits.length).padStart(3, '0') + digits).join('');
}

function encodeField({ value, sort }: OrderFieldValue): string {
  return sort === 'arrival' || COMMIT_HASH.test(value) ? '' : encodeDigits(value);
}

/** An order's number, or nothing if it has none of its own and so takes that of the last order. */
export function ownNumber(
  [first, ...further]: readonly OrderFieldValue[],
  position: number | null,
): string | undefined {
  const lead = position === null ? first && encodeField(first) : encodeDigits(String(position));
  return lead ? [lead, ...further.map(encodeField), ''].join('.') : undefined;
}

export function numberIn(sortKey: string): string {
  return sortKey.slice(0, sortKey.indexOf('#'));
}

export function sortKeyOf(number: string, arrival: number): string {
  return `${number}#${String(arrival).padStart(10, '0')}`;
}
