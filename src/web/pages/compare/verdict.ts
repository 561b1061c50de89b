import type { Metric } from '../../api/suites.js';
import type { Item } from './comparison.js';

/** A test that could hide this many times the threshold is not called unchanged. */
const WELL_PAST = 3;
/** So that a threshold of 0 does not cast doubt on every test. */
const SLIGHT = 0.01;

export type Verdict = Item['status'] | 'COULD_NOT_TELL';

/** The API's status, except that it keeps `UNCHANGED` for tests in which a change would have shown. */
export function verdictOf({ status, isSameHash, detectable }: Item, { minChange }: Metric): Verdict {
  const isBlind = (detectable ?? Infinity) > Math.max(WELL_PAST * minChange, SLIGHT);
  return status === 'UNCHANGED' && isBlind && !isSameHash ? 'COULD_NOT_TELL' : status;
}
