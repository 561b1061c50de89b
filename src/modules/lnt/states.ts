import type { RegressionState } from '../../db/generated/enums.js';

/** By the numbers that LNT's tables and addresses have for them. */
export const LNT_STATES = new Map<number | null, RegressionState>([
  [0, 'detected'],
  [1, 'staged'],
  [10, 'active'],
  [20, 'not_to_be_fixed'],
  [21, 'ignored'],
  [22, 'fixed'],
  [23, 'detected_fixed'],
]);
