import type { ComponentChildren, VNode } from 'preact';
import type { Suite } from '../api/suites.js';
import { href, useUrl } from '../url.js';
import { SuitePage } from './suite-page.js';

const LISTS = { '/machines': 'Machines', '/orders': 'Orders', '/branches': 'Branches', '/trash': 'Trash' };

/** One of the lists of what a suite holds, with tabs that lead to the others. */
export function BrowsePage({ children }: { children: (suite: Suite) => ComponentChildren }): VNode {
  const { path } = useUrl();
  return (
    <SuitePage title={LISTS[path as keyof typeof LISTS]}>
      {(suite) => (
        <>
          <nav class="tabs" aria-label="Lists">
            {Object.entries(LISTS).map(([to, text]) => (
              <a key={to} href={href(to, { suite: suite.name })} aria-current={to === path && 'page'}>
                {text}
              </a>
            ))}
          </nav>
          {children(suite)}
        </>
      )}
    </SuitePage>
  );
}

/** Leads from the page of one thing back to its list. */
export const BackTo = ({ list, suite }: { list: keyof typeof LISTS; suite: string }): VNode => (
  <p class="back">
    <a href={href(list, { suite })}>
      {LISTS[list]} of {suite}
    </a>
  </p>
);
