import type { VNode } from 'preact';
import { compareLink, runLink } from '../../formats/page-links.js';
import { realMetrics } from '../api/suites.js';
import { formatTime } from '../format.js';
import { graphql } from '../generated/gql.js';
import type { RunLinksFragment } from '../generated/graphql.js';

graphql(`
  fragment RunLinks on Run {
    uuid
    startTime
    metrics {
      ...MetricInfo
    }
    previous {
      uuid
    }
  }
`);

export const RUN_HEADINGS = ['Run', 'Comparison'];

/** The cells under `RUN_HEADINGS`. */
export function RunCells({ suite, run }: { suite: string; run: RunLinksFragment }): VNode {
  const { uuid, startTime, previous } = run;
  return (
    <>
      <td class="tight">
        <a href={runLink(suite, uuid)}>{formatTime(startTime)}</a>
      </td>
      <td class="tight">
        {previous && (
          <a href={compareLink(suite, realMetrics(run)[0]?.name, { run: previous.uuid }, { run: uuid })}>
            With the run before
          </a>
        )}
      </td>
    </>
  );
}
