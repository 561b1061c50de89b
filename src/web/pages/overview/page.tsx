import type { VNode } from 'preact';
import { useSuites } from '../../api/suites.js';
import { Empty, Loaded } from '../../components/states.js';
import { hrefHere, SERVER_URL, useUrl } from '../../url.js';
import { DigestCard } from './digest.js';
import { periodOf, PeriodSelect } from './period.js';
import { RecentRuns } from './recent-runs.js';
import { Trends } from './trends.js';

export function OverviewPage(): VNode {
  const { params } = useUrl();
  const period = periodOf(params.get('since'));
  return (
    <Loaded load={useSuites()} what="the suites">
      {(suites) => {
        const inUse = suites.filter(({ latest }) => latest.nodes.length > 0);
        const idle = suites.filter((suite) => !inUse.includes(suite)).map(({ name }) => name);
        const asked = inUse.filter(({ name }) => name === params.get('suite'));
        const shown = asked.length > 0 ? asked : inUse;
        return (
          <>
            <div class="heading">
              <h1>Overview</h1>
              {inUse.length > 0 && <PeriodSelect period={period} />}
            </div>
            {shown.length < inUse.length && <a href={hrefHere({ suite: null })}>Show all the suites</a>}
            {shown.map(({ name }) => (
              <DigestCard key={name} suite={name} period={period} />
            ))}
            {shown.map((suite) => (
              <section key={suite.name} class="card" aria-label={suite.name}>
                <Trends suite={suite} />
                <RecentRuns suite={suite.name} />
              </section>
            ))}
            {inUse.length === 0 && <FirstSteps />}
            {idle.length > 0 && <p class="note">Suites without runs: {idle.join(', ')}.</p>}
          </>
        );
      }}
    </Loaded>
  );
}

const FirstSteps = (): VNode => (
  <Empty>
    No runs yet. Put a token in <code>LNTQ_TOKEN</code>, and send your benchmark’s results with{' '}
    <code class="block">lntq submit {SERVER_URL} FILE --suite NAME --create</code> Or start the server with{' '}
    <code>--demo</code> to look at generated history.
  </Empty>
);
