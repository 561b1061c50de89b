import { directionOf, type FieldChange } from './field-change.js';

const MAX_NAME_LENGTH = 200;

const sizeOf = ({ oldValue, newValue }: FieldChange): number =>
  oldValue === newValue ? 0 : (newValue - oldValue) / Math.abs(oldValue);

const badnessOf = (change: FieldChange): number =>
  Math.abs(sizeOf(change)) * (directionOf(change) === 'regression' ? 1 : -1);

/** Names the worst of some field changes, as in `execution_time +12.5% in sort/large, and 3 more changes`. */
export function titleOf(changes: readonly FieldChange[]): string {
  const worst = changes.reduce((a, b) => (badnessOf(b) > badnessOf(a) ? b : a));
  const percent = sizeOf(worst) * 100;
  const size = Number.isFinite(percent)
    ? `${percent < 0 ? '' : '+'}${Number(percent.toPrecision(3))}%`
    : `from ${worst.oldValue} to ${worst.newValue}`;
  const letters = Array.from(worst.testName);
  const test =
    letters.length > MAX_NAME_LENGTH ? `${letters.slice(0, MAX_NAME_LENGTH).join('')}…` : worst.testName;
  const others = changes.length - 1;
  const more = others === 0 ? '' : `, and ${others} more ${others === 1 ? 'change' : 'changes'}`;
  return `${worst.metricName} ${size} in ${test}${more}`;
}
