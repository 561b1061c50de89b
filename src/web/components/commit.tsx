import type { VNode } from 'preact';
import { graphql } from '../generated/gql.js';
import type { CommitInfoFragment } from '../generated/graphql.js';

graphql(`
  fragment CommitInfo on Commit {
    branch
    subject
    author
    url
  }
`);

/** What is known of an order's commit, as a paragraph. Nothing for a bare order. */
export function Commit({ of, lead }: { of: CommitInfoFragment; lead?: string }): VNode | null {
  const { branch, subject, author, url } = of;
  const title = url ? (
    <a href={url} rel="noreferrer">
      {subject ?? 'The commit'}
    </a>
  ) : (
    subject
  );
  const notes = [author && `by ${author}`, branch && `on the branch ${branch}`].filter(Boolean).join(', ');
  if (!title && !notes) return null;
  return (
    <p>
      {lead && `${lead}: `}
      <bdi>{title}</bdi> <span class="note">{notes}</span>
    </p>
  );
}
