import type { ComponentChildren, VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { querySuite } from '../../api/client.js';
import { useLoad } from '../../api/use-load.js';
import { Loaded } from '../../components/states.js';
import { More, useLength } from '../../components/table.js';
import { countOf, formatValue } from '../../format.js';
import { graphql } from '../../generated/gql.js';
import type { SuiteDigestQuery } from '../../generated/graphql.js';
import { href } from '../../url.js';
import { FailureItem, ImprovementItem, RegressionItem, SilenceItem } from './items.js';
import { startOf } from './period.js';

const SuiteDigest = graphql(`
  query SuiteDigest($suite: String!, $afterTime: DateTime!) {
    suite(name: $suite) {
      repository
      digest(afterTime: $afterTime) {
        runCount
        alreadyClosed
        analysis {
          pending
          lastError
          skippedRuns
          unjudgedMachines
        }
        opened {
          total
          items {
            ...DigestRegression
          }
        }
        stillOpen {
          total
          items {
            ...DigestRegression
          }
        }
        fixed {
          total
          items {
            ...DigestRegression
          }
        }
        improvements {
          total
          items {
            ...DigestChange
          }
        }
        newlyFailing {
          total
          items {
            ...DigestFailure
          }
        }
        silentMachines {
          total
          items {
            ...DigestSilence
          }
        }
      }
    }
  }
`);

type Digest = NonNullable<SuiteDigestQuery['suite']>['digest'];

// It polls, since a subscription for each suite would use up the browser's six connections to the server.
const PENDING_RELOAD_MS = 3000;

export function DigestCard({ suite, period }: { suite: string; period: string }): VNode {
  const load = useLoad(
    (signal) => querySuite(SuiteDigest, { suite, afterTime: startOf(period) }, signal),
    [suite, period],
  );
  useEffect(() => {
    if (!load.data?.digest.analysis.pending) return;
    const timer = setTimeout(load.reload, PENDING_RELOAD_MS);
    return () => clearTimeout(timer);
  }, [load.data]);

  return (
    <section class="card digest" aria-label={`Digest of ${suite}`}>
      <div class="heading">
        <h2>{suite}</h2>
        <a href={href('/triage', { suite })}>Triage</a>
      </div>
      <Loaded load={load} what="the digest">
        {({ digest, repository }) => {
          const regression = (item: Digest['opened']['items'][number]): VNode => (
            <RegressionItem suite={suite} item={item} repository={repository} />
          );
          const { opened, alreadyClosed } = digest;
          const open = opened.total - alreadyClosed;
          return (
            <>
              <Standing digest={digest} />
              <List
                title="New regressions"
                param={`opened.${suite}`}
                of={{ total: open, items: opened.items.slice(0, open) }}
                step={5}
              >
                {regression}
              </List>
              {alreadyClosed > 0 && (
                <p class="note">
                  Found in this period, but already fixed or closed: {countOf(alreadyClosed, 'regression')}.
                </p>
              )}
              <List title="Newly failing tests" param={`failing.${suite}`} of={digest.newlyFailing} step={5}>
                {(item) => <FailureItem suite={suite} item={item} />}
              </List>
              <List title="Silent machines" param={`silent.${suite}`} of={digest.silentMachines}>
                {(item) => <SilenceItem suite={suite} item={item} />}
              </List>
              <List title="Older open regressions" param={`open.${suite}`} of={digest.stillOpen} step={5}>
                {regression}
              </List>
              <List title="Fixed" param={`fixed.${suite}`} of={digest.fixed}>
                {regression}
              </List>
              <List title="Improvements" param={`better.${suite}`} of={digest.improvements}>
                {(item) => <ImprovementItem suite={suite} item={item} />}
              </List>
            </>
          );
        }}
      </Loaded>
    </section>
  );
}

/** What the lists rest on. It calls a period quiet only if there were runs, and all have been examined. */
function Standing({ digest: { runCount, analysis, opened, newlyFailing } }: { digest: Digest }): VNode {
  const { pending, lastError, skippedRuns, unjudgedMachines } = analysis;
  const doubts = [
    runCount === 0 && 'No run on the main line ended in this period, so all of this comes from earlier runs.',
    pending > 0 &&
      `Change detection has ${countOf(pending, 'change')} to the data still to examine, so more may appear.`,
    lastError,
    skippedRuns > 0 && `Change detection has not examined ${countOf(skippedRuns, 'run')}, sent without it.`,
  ].filter(Boolean);
  const isQuiet = doubts.length === 0 && opened.total + newlyFailing.total === 0;
  return (
    <div role="status">
      {runCount > 0 && (
        <p>
          {countOf(runCount, 'run')} in this period.
          {isQuiet && ' No new regression or failing test was found.'}
        </p>
      )}
      {doubts.map((doubt) => (
        <p class="unsure">{doubt}</p>
      ))}
      {unjudgedMachines > 0 && (
        <p class="note">
          {countOf(unjudgedMachines, 'machine')} had no run in this period, and too few before it to tell
          whether that is usual.
        </p>
      )}
    </div>
  );
}

interface ListProps<Item> {
  title: string;
  /** Where the address keeps the number of items on show. */
  param: string;
  of: { total: number; items: Item[] };
  step?: number;
  children: (item: Item) => ComponentChildren;
}

function List<Item>({
  title,
  param,
  of: { total, items },
  step = 3,
  children,
}: ListProps<Item>): VNode | null {
  const [count, showMore] = useLength(param, step);
  if (total === 0) return null;
  return (
    <>
      <h3>
        {title} <span class="note">{formatValue(total)}</span>
      </h3>
      <ul aria-label={title}>{items.slice(0, count).map((item) => children(item))}</ul>
      {count < items.length ? (
        <More shown={count} total={total} onClick={showMore} />
      ) : (
        total > items.length && <p class="note">These are the {items.length} that matter most.</p>
      )}
    </>
  );
}
