import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { href, useUrl } from '../url.js';
import { SearchBox } from './search-box.js';

const MENU = {
  '/': 'Overview',
  '/triage': 'Triage',
  '/graph': 'Graph',
  '/compare': 'Compare',
  '/machines': 'Browse',
};

interface Props {
  /** The entry of the menu under which the present page belongs. */
  current: string;
  isTokenOpen: boolean;
  toggleToken: () => void;
}

export function Header({ current, isTokenOpen, toggleToken }: Props): VNode {
  const suite = useUrl().params.get('suite');
  const more = useRef<HTMLElement>(null);
  return (
    <header>
      <strong>lntq</strong>
      <nav class="pages" aria-label="Pages">
        {Object.entries(MENU).map(([to, text]) => (
          <a key={to} href={href(to, to === '/' ? {} : { suite })} aria-current={to === current && 'page'}>
            {text}
          </a>
        ))}
      </nav>
      <SearchBox suite={suite} />
      <button aria-expanded={isTokenOpen} onClick={toggleToken}>
        Token
      </button>
      <button popovertarget="more">More</button>
      <nav id="more" ref={more} popover="auto" aria-label="More" onClick={() => more.current?.hidePopover()}>
        <a href={href('/keys')}>Keys</a>
        <a href={href('/graphql')} target="_blank">
          GraphiQL
        </a>
        <a href={href('/api/v5/openapi/swagger-ui')} target="_blank">
          REST
        </a>
      </nav>
    </header>
  );
}
