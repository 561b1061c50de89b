import type { FunctionComponent, VNode } from 'preact';
import { useEffect, useErrorBoundary, useState } from 'preact/hooks';
import { Header } from './components/header.js';
import { Empty, Failure } from './components/states.js';
import { CallerNote, TokenForm } from './components/token-form.js';
import { BranchesPage } from './pages/branches/list-page.js';
import { BranchPage } from './pages/branches/page.js';
import { ComparePage } from './pages/compare/page.js';
import { GraphPage } from './pages/graph/page.js';
import { KeysPage } from './pages/keys/page.js';
import { LntPage } from './pages/lnt/page.js';
import { MachinesPage } from './pages/machines/list-page.js';
import { MachinePage } from './pages/machines/page.js';
import { OrdersPage } from './pages/orders/list-page.js';
import { OrderPage } from './pages/orders/page.js';
import { OverviewPage } from './pages/overview/page.js';
import { ProfilePage } from './pages/profile/page.js';
import { RunPage } from './pages/run/page.js';
import { TrashPage } from './pages/trash/page.js';
import { TriagePage } from './pages/triage/page.js';
import { RegressionPage } from './pages/triage/regression-page.js';
import { useUrl } from './url.js';

// The server lists these paths too, in src/server/http/pages.ts. `under` names a page's entry in the menu.
const PAGES: Record<string, { title: string; Page: FunctionComponent; under?: string }> = {
  '/': { title: 'Overview', Page: OverviewPage },
  '/graph': { title: 'Graph', Page: GraphPage },
  '/compare': { title: 'Compare', Page: ComparePage },
  '/triage': { title: 'Triage', Page: TriagePage },
  '/run': { title: 'Run', Page: RunPage },
  '/regression': { title: 'Regression', Page: RegressionPage, under: '/triage' },
  '/profile': { title: 'Profile', Page: ProfilePage },
  '/machines': { title: 'Machines', Page: MachinesPage, under: '/machines' },
  '/machine': { title: 'Machine', Page: MachinePage, under: '/machines' },
  '/orders': { title: 'Orders', Page: OrdersPage, under: '/machines' },
  '/order': { title: 'Order', Page: OrderPage, under: '/machines' },
  '/branches': { title: 'Branches', Page: BranchesPage, under: '/machines' },
  '/branch': { title: 'Branch', Page: BranchPage, under: '/machines' },
  '/trash': { title: 'Trash', Page: TrashPage, under: '/machines' },
  '/keys': { title: 'Keys', Page: KeysPage },
  '/lnt': { title: 'A link from LNT', Page: LntPage },
};

export function App(): VNode {
  const { path, params } = useUrl();
  const suite = params.get('suite');
  const { title = 'Not found', Page, under } = PAGES[path] ?? {};
  const [isTokenOpen, setTokenOpen] = useState(false);
  const [bug, recover] = useErrorBoundary() as [Error | undefined, () => void];
  useEffect(() => {
    document.title = [title, suite, 'lntq'].filter(Boolean).join(' · ');
  }, [title, suite]);

  return (
    <>
      <Header
        current={under ?? path}
        isTokenOpen={isTokenOpen}
        toggleToken={() => setTokenOpen(!isTokenOpen)}
      />
      <main tabIndex={-1}>
        {isTokenOpen && (
          <div class="card">
            <CallerNote />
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
