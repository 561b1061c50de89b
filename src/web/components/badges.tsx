import type { VNode } from 'preact';
import { relativeChange } from '../../stats/descriptive.js';
import { formatChange, wordsOf } from '../format.js';
import type { ComparisonStatus, Direction, RegressionState } from '../generated/graphql.js';

const TONES: Partial<Record<ComparisonStatus | RegressionState | Direction | 'COULD_NOT_TELL', string>> = {
  REGRESSED: 'bad',
  REGRESSION: 'bad',
  FAILED: 'bad',
  DETECTED: 'bad',
  ACTIVE: 'bad',
  IMPROVED: 'good',
  IMPROVEMENT: 'good',
  DETECTED_FIXED: 'good',
  FIXED: 'good',
  INCONCLUSIVE: 'unsure',
  COULD_NOT_TELL: 'unsure',
  STAGED: 'unsure',
};

/** The word says it all; the colour only repeats it. */
export const Badge = ({ of }: { of: keyof typeof TONES }): VNode => (
  <span class={`badge ${TONES[of] ?? ''}`}>{wordsOf(of)}</span>
);

const DIRECTION_WORDS = { REGRESSION: 'worse', IMPROVEMENT: 'better', NONE: '' };

export function Change({ of }: { of: { oldValue: number; newValue: number; direction: Direction } }): VNode {
  return (
    <span class={`change ${TONES[of.direction] ?? ''}`}>
      {formatChange(relativeChange(of.oldValue, of.newValue))} {DIRECTION_WORDS[of.direction]}
    </span>
  );
}

/** A bug is free text, and only a web address is safe to follow. */
export function Bug({ bug }: { bug: string | null }): VNode {
  const isWebAddress = bug !== null && /^https?:\/\/\S+$/i.test(bug);
  return isWebAddress ? (
    <a href={bug} target="_blank" rel="noopener noreferrer">
      {bug}
    </a>
  ) : (
    <span>{bug}</span>
  );
}
