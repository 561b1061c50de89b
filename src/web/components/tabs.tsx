import type { VNode } from 'preact';
import { hrefHere } from '../url.js';

interface Props {
  /** The parameter of the address that holds the choice. */
  param: string;
  value: string;
  tabs: readonly { value: string; text: string; count?: number | undefined }[];
}

export function Tabs({ param, value, tabs }: Props): VNode {
  return (
    <nav class="tabs" aria-label={`By ${param}`}>
      {tabs.map((tab) => (
        <a key={tab.value} href={hrefHere({ [param]: tab.value })} aria-current={tab.value === value}>
          {tab.text} <span class="note">{tab.count}</span>
        </a>
      ))}
    </nav>
  );
}
