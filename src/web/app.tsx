import type { FunctionComponent, VNode } from 'preact';
import { useEffect, useErrorBoundary, useState } from 'preact/hooks';
import { Empty, Failure } from './components/states.js';
import { TokenForm } from './components/token-form.js';
import { ComparePage } from './pages/compare/page.js';
import { GraphPage } from './pages/graph/page.js';
import { LntPage } from './pages/lnt/page.js';
import { OverviewPage } from './pages/overview/page.js';
import { ProfilePage } from './pages/profile/page.js';
import { RunPage } from './pages/run/page.js';
import { TriagePage } from './pages/triage/page.js';
import { RegressionPage } from './pages/triage/regression-page.js';
import { href, useUrl } from './url.js';

// The server lists these paths too, in src/server/http/pages.ts.
const PAGES: Record<string, { title: string; Page: FunctionComponent; isInMenu?: boolean }> = {
  '/': { title: 'Overview', Page: OverviewPage, isInMenu: true },
  '/graph': { title: 'Graph', Page: GraphPage, isInMenu: true },
  '/compare': { title: 'Compare', Page: ComparePage, isInMenu: true },
  '/triage': { title: 'Triage', Page: TriagePage, isInMenu: true },
  '/run': { title: 'Run', Page: RunPage },
  '/regression': { title: 'Regression', Page: RegressionPage },
  '/profile': { title: 'Profile', Page: ProfilePage },
  '/lnt': { title: 'A link from LNT', Page: LntPage },
};

export function App(): VNode {
  const { path, params } = useUrl();
  const suite = params.get('suite');
  const { title = 'Not found', Page } = PAGES[path] ?? {};
  const [isTokenOpen, setTokenOpen] = useState(false);
  const [bug, recover] = useErrorBoundary() as [Error | undefined, () => void];
  useEffect(() => {
    document.title = [title, suite, 'lntq'].filter(Boolean).join(' · ');
  }, [title, suite]);

  return (
    <>
      <header>
        <strong>lntq</strong>
        <nav aria-label="Pages">
          {Object.entries(PAGES)
            .filter(([, page]) => page.isInMenu)
            .map(([to, page]) => (
              <a key={to} href={href(to, to === '/' ? {} : { suite })} aria-current={to === path && 'page'}>
                {page.title}
              </a>
            ))}
        </nav>
        <nav aria-label="Explorers">
          <a href={href('/graphql')} target="_blank">
            GraphiQL
          </a>
          <a href={href('/api/v5/openapi/swagger-ui')} target="_blank">
            REST
          </a>
          <button aria-expanded={isTokenOpen} onClick={() => setTokenOpen(!isTokenOpen)}>
            Token
          </button>
        </nav>
      </header>
      <main tabIndex={-1}>
        {isTokenOpen && (
          <div class="card">
            <TokenForm onDone={() => setTokenOpen(false)} />
          </div>
        )}
        {bug ? (
          <Failure error={bug} retry={recover} />
        ) : Page ? (
          <Page />
        ) : (
          <Empty>There is no such page. Choose one above.</Empty>
        )}
      </main>
    </>
  );
}
