import type { VNode } from 'preact';
import { querySuite } from '../../api/client.js';
import { useLiveTriage } from '../../api/use-live.js';
import { useLoad } from '../../api/use-load.js';
import { SuitePage } from '../../components/suite-page.js';
import { Tabs } from '../../components/tabs.js';
import { graphql } from '../../generated/gql.js';
import { useUrl } from '../../url.js';
import { CHANGE_LISTS, ChangeList } from './change-list.js';
import { RegressionList } from './regression-list.js';

const ChangeCounts = graphql(`
  query ChangeCounts($suite: String!) {
    suite(name: $suite) {
      unassigned: fieldChanges(direction: REGRESSION, first: 0) {
        totalCount
      }
      improvements: fieldChanges(direction: IMPROVEMENT, first: 0) {
        totalCount
      }
      ignored: fieldChanges(status: IGNORED, first: 0) {
        totalCount
      }
    }
  }
`);

export const TriagePage = (): VNode => (
  <SuitePage title="Triage">{({ name }) => <Triage suite={name} />}</SuitePage>
);

function Triage({ suite }: { suite: string }): VNode {
  const version = useLiveTriage(suite);
  const asked = useUrl().params.get('changes');
  const list = CHANGE_LISTS.find(({ name }) => name === asked);
  const { data: counts } = useLoad((signal) => querySuite(ChangeCounts, { suite }, signal), null, version);
  const tabs = CHANGE_LISTS.map(({ name, title }) => ({
    value: name,
    text: title,
    count: counts?.[name].totalCount,
  }));
  return (
    <>
      <div class="sections">
        <Tabs param="changes" value={list?.name ?? ''} tabs={[{ value: '', text: 'Regressions' }, ...tabs]} />
      </div>
      {list ? (
        <ChangeList key={list.name} suite={suite} list={list} version={version} />
      ) : (
        <RegressionList suite={suite} version={version} />
      )}
    </>
  );
}
