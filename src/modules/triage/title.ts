import { relativeChange } from '../../stats/descriptive.js';
import { directionOf, type FieldChange } from './field-change.js';

const MAX_NAME_LENGTH = 200;

const sizeOf = ({ oldValue, newValue }: FieldChange): number => relativeChange(oldValue, newValue);

const badnessOf = (change: FieldChange): number =>
  Math.abs(sizeOf(change)) * (directionOf(change) === 'regression' ? 1 : -1);

export function worstOf(changes: readonly FieldChange[]): FieldChange {
  return changes.reduce((a, b) => (badnessOf(b) > badnessOf(a) ? b : a));
}

/** Names the worst of `count` changes, as in `execution_time +12.5% in sort/large, and 3 more changes`. */
export function titleOf(worst: FieldChange, count: number): string {
  const percent = sizeOf(worst) * 100;
  const size = Number.isFinite(percent)
    ? `${percent < 0 ? '' : '+'}${Number(percent.toPrecision(3))}%`
    : `from ${worst.oldValue} to ${worst.newValue}`;
  const letters = Array.from(worst.testName);
  const test =
    letters.length > MAX_NAME_LENGTH ? `${letters.slice(0, MAX_NAME_LENGTH).join('')}…` : worst.testName;
  const others = count - 1;
  const more = others === 0 ? '' : `, and ${others} more ${others === 1 ? 'change' : 'changes'}`;
  return `${worst.metricName} ${size} in ${test}${more}`;
}
