import { relativeChange } from '../../stats/descriptive.js';
import { type FieldChange, isDrift } from './field-change.js';

const MAX_NAME_LENGTH = 200;

function shortened(name: string): string {
  const letters = Array.from(name);
  return letters.length > MAX_NAME_LENGTH ? `${letters.slice(0, MAX_NAME_LENGTH).join('')}…` : name;
}

/** As in `execution_time +12.5% in sort/large`. */
export function describeChange(change: FieldChange): string {
  const percent = relativeChange(change.oldValue, change.newValue) * 100;
  const size = Number.isFinite(percent)
    ? `${percent < 0 ? '' : '+'}${Number(percent.toPrecision(3))}%`
    : `from ${change.oldValue} to ${change.newValue}`;
  return `${change.metricName} ${isDrift(change) ? 'drifted ' : ''}${size} in ${shortened(change.testName)}`;
}

/** Names the worst of `count` changes, as in `execution_time +12.5% in sort/large, and 3 more changes`. */
export function titleOf(worst: FieldChange, count: number): string {
  const others = count - 1;
  const more = others === 0 ? '' : `, and ${others} more ${others === 1 ? 'change' : 'changes'}`;
  return describeChange(worst) + more;
}
