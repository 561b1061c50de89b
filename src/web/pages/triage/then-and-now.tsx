import type { VNode } from 'preact';
import { relativeChange } from '../../../stats/descriptive.js';
import { formatChange, formatDate, formatValue } from '../../format.js';
import { graphql } from '../../generated/gql.js';
import type { ThenAndNowFragment } from '../../generated/graphql.js';

graphql(`
  fragment ThenAndNow on FieldChange {
    oldValue
    metric {
      unitAbbrev
    }
    run {
      startTime
    }
    latest {
      value
      timestamp
    }
  }
`);

/** When a change was measured, and how much of it is left. An imported history's changes are new, but long past. */
export const ThenAndNow = ({ of: { oldValue, metric, run, latest } }: { of: ThenAndNowFragment }): VNode => (
  <p>
    {run && `Measured ${formatDate(run.startTime)}. `}
    {latest ? (
      <>
        Latest: {formatValue(latest.value, metric.unitAbbrev)} (
        <strong>{formatChange(relativeChange(oldValue, latest.value))}</strong>) on{' '}
        {formatDate(latest.timestamp)}.
      </>
    ) : (
      'It has no recent passing result.'
    )}
  </p>
);
