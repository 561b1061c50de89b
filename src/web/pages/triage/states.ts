import type { RegressionState } from '../../generated/graphql.js';

/** In the sequence that a regression usually goes through them. */
export const STATES: RegressionState[] = [
  'DETECTED',
  'STAGED',
  'ACTIVE',
  'DETECTED_FIXED',
  'FIXED',
  'NOT_TO_BE_FIXED',
  'IGNORED',
];

export const OPEN_STATES = STATES.slice(0, 3);
