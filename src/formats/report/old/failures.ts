import type { SuiteDefinition } from '../../suite/definition.js';
import { findMetric } from '../../suite/metrics.js';
import { toMetricValue } from '../metric-value.js';

const FAIL = 1;

/**
 * LNT's runners write a status only for a repetition that failed, so a list of statuses may not line up with its
 * values. Nothing then says which of them failed, and all are marked. `trustsPasses` leaves a list with a pass alone.
 */
export function failUnplaced(
  entry: Record<string, unknown>,
  suite: SuiteDefinition,
  trustsPasses: boolean,
): void {
  for (const [key, statuses] of Object.entries(entry)) {
    if (!Array.isArray(statuses)) continue;
    const status = findMetric(suite, key);
    if (status?.type !== 'Status') continue;
    const codes = statuses.map((each) => toMetricValue('Status', each));
    // A null keeps a place, and anything else that is no status is for the reader to refuse.
    if (codes.includes(undefined) || (trustsPasses && codes.includes(0))) continue;
    const failure = codes.includes(FAIL) ? FAIL : codes.find(Boolean);
    const counts = Object.entries(entry)
      .filter(([name]) => findMetric(suite, name)?.status_field === status.name)
      .map(([, values]) => (Array.isArray(values) ? values.length : 1));
    if (failure !== undefined && counts.some((count) => count !== codes.length))
      entry[key] = Array<unknown>(Math.max(codes.length, ...counts)).fill(failure);
  }
}
