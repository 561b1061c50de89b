import type { VNode } from 'preact';
import { useLiveTriage } from '../../api/use-live.js';
import { SuitePage } from '../../components/suite-page.js';
import { ChangeList } from './change-list.js';
import { RegressionList } from './regression-list.js';

export const TriagePage = (): VNode => (
  <SuitePage title="Triage">{({ name }) => <Triage suite={name} />}</SuitePage>
);

function Triage({ suite }: { suite: string }): VNode {
  const version = useLiveTriage(suite);
  return (
    <>
      <RegressionList suite={suite} version={version} />
      <ChangeList suite={suite} version={version} />
    </>
  );
}
