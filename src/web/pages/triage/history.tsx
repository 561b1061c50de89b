import type { ComponentChildren, VNode } from 'preact';
import { regressionLink } from '../../../formats/page-links.js';
import { found, querySuite } from '../../api/client.js';
import { useAction } from '../../api/use-action.js';
import { useLoad } from '../../api/use-load.js';
import { ActionFailure, Loaded } from '../../components/states.js';
import { LONGEST_PAGE, More, useLength } from '../../components/table.js';
import { countOf, formatTime, shortOrder, wordsOf } from '../../format.js';
import { graphql } from '../../generated/gql.js';
import type { HappeningFragment } from '../../generated/graphql.js';
import { addNote } from './actions.js';
import { getDraft, setDraft, useDraft } from './draft.js';

graphql(`
  fragment Happening on HistoryEntry {
    at
    by
    kind
    from
    to
    text
    count
    otherUuid
  }
`);

const RegressionHistory = graphql(`
  query RegressionHistory($suite: String!, $uuid: String!, $last: Int!) {
    suite(name: $suite) {
      regression(uuid: $uuid) {
        history(last: $last) {
          totalCount
          nodes {
            ...Happening
          }
        }
      }
    }
  }
`);

/** What follows the name of whoever did it. */
function deedOf(
  suite: string,
  { kind, from, to, text, count, otherUuid }: HappeningFragment,
): ComponentChildren {
  const other = otherUuid && <a href={regressionLink(suite, otherUuid)}>another regression</a>;
  const indicators = countOf(count ?? 0, 'indicator');
  const which = `${indicators}${count === 1 ? ':' : ', of which the worst was'} ${text ?? ''}`;
  switch (kind) {
    case 'OPENED':
      return 'opened it';
    case 'NOTE':
      return other ? <>wrote on {other}</> : 'wrote';
    case 'STATE':
      return `changed its state from ${wordsOf(from ?? '')} to ${wordsOf(to ?? '')}`;
    case 'TITLE':
    case 'BUG':
    case 'ASSIGNEE':
    case 'CULPRIT': {
      const field = kind.toLowerCase();
      const was = from === null ? '' : `, which was “${shortOrder(from)}”`;
      return to === null
        ? `cleared the ${field}${was}`
        : `set the ${field}${was && `${was},`} to “${shortOrder(to)}”`;
    }
    case 'MERGED':
      return <>merged {other} into it</>;
    case 'MERGED_INTO':
      return <>merged it into {other}</>;
    case 'SPLIT':
      return (
        <>
          split {indicators} off into {other}
        </>
      );
    case 'SPLIT_FROM':
      return <>split it off from {other}</>;
    case 'INDICATORS_ADDED':
      return `added ${which}`;
    case 'INDICATORS_REMOVED':
      return `removed ${which}`;
  }
}

/** The history loads again whenever `version` changes. */
export function History({ suite, uuid, version }: { suite: string; uuid: string; version: string }): VNode {
  const [last, showMore] = useLength('rows.history', 100, LONGEST_PAGE);
  const draft = useDraft(uuid);
  const load = useLoad(
    async (signal) =>
      found((await querySuite(RegressionHistory, { suite, uuid, last }, signal)).regression, 'regression')
        .history,
    null,
    [version, last],
  );
  const action = useAction(load.reload);

  return (
    <section class="card" aria-label="Notes and history">
      <h2>Notes and history</h2>
      <form
        class="note-form"
        onSubmit={(event) => {
          event.preventDefault();
          action.run(() =>
            addNote(suite, uuid, draft).then(() => {
              if (getDraft(uuid) === draft) setDraft(uuid, '');
            }),
          );
        }}
      >
        <textarea
          aria-label="Note"
          placeholder="What have you found?"
          rows={2}
          value={draft}
          onInput={(event) => setDraft(uuid, event.currentTarget.value)}
        />
        <button disabled={draft.trim() === '' || action.isBusy}>Add note</button>
      </form>
      <ActionFailure action={action} />
      <Loaded load={load} what="the history">
        {({ nodes, totalCount }) => (
          <>
            <ol class="history" aria-label="History, newest first" tabIndex={0}>
              {nodes.toReversed().map((entry) => (
                <li>
                  {entry.by === null ? (
                    'The detector'
                  ) : (
                    <strong>
                      <bdi>{entry.by}</bdi>
                    </strong>
                  )}{' '}
                  <bdi>{deedOf(suite, entry)}</bdi> <span class="note">{formatTime(entry.at)}</span>
                  {entry.kind === 'NOTE' && <blockquote dir="auto">{entry.text}</blockquote>}
                </li>
              ))}
            </ol>
            <More shown={nodes.length} total={totalCount} onClick={showMore} />
          </>
        )}
      </Loaded>
    </section>
  );
}
