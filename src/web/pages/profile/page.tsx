import type { VNode } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import { querySuite } from '../../api/client.js';
import { allNodes } from '../../api/pages.js';
import { useLoad } from '../../api/use-load.js';
import { Select } from '../../components/controls.js';
import { Empty, Loaded } from '../../components/states.js';
import { formatOrder, formatTime } from '../../format.js';
import { graphql } from '../../generated/gql.js';
import type { ProfiledRunFragment } from '../../generated/graphql.js';
import { runLink } from '../../../formats/page-links.js';
import { adjustParams, setParams, useUrl } from '../../url.js';
import { readProfile } from './profile.js';
import { SideBySide } from './side-by-side.js';

graphql(`
  fragment ProfiledRun on Run {
    uuid
    startTime
    machine {
      name
    }
    order {
      id
      value
      tag
    }
  }
`);

const ProfiledRuns = graphql(`
  query ProfiledRuns($suite: String!, $test: String!, $after: String) {
    suite(name: $suite) {
      runs(profiledTest: $test, sort: ORDER_DESC, first: 10000, after: $after) {
        nodes {
          ...ProfiledRun
        }
        pageInfo {
          ...NextPage
        }
      }
    }
  }
`);

export function ProfilePage(): VNode {
  const { params } = useUrl();
  const [suite, test] = [params.get('suite') ?? '', params.get('test') ?? ''];
  const load = useLoad(
    async (signal) =>
      test
        ? allNodes(async (after) => (await querySuite(ProfiledRuns, { suite, test, after }, signal)).runs)
        : [],
    [suite, test],
  );
  return (
    <>
      <h1>{test ? `Profile of ${test}` : 'Profile'}</h1>
      <Loaded load={load} what="the runs with a profile">
        {(runs) =>
          runs.length > 0 ? (
            <Profiles suite={suite} test={test} runs={runs} />
          ) : (
            <Empty>No run has a profile of this test. A run's page links to each of its profiles.</Empty>
          )
        }
      </Loaded>
    </>
  );
}

/** By default the newest run, against its machine's profile before that, or else the one after. */
function defaultsOf(
  runs: ProfiledRunFragment[],
  candidate: string | null,
): Record<string, string | undefined> {
  const chosen = runs.find(({ uuid }) => uuid === candidate) ?? runs[0];
  const own = runs.filter(({ machine }) => machine.name === chosen?.machine.name).map(({ uuid }) => uuid);
  const place = own.indexOf(chosen?.uuid ?? '');
  const [newer, older] = [own[place - 1], own[place + 1]];
  return older || !newer
    ? { baseline: older, candidate: chosen?.uuid }
    : { baseline: chosen?.uuid, candidate: newer };
}

function Profiles({
  suite,
  test,
  runs,
}: {
  suite: string;
  test: string;
  runs: ProfiledRunFragment[];
}): VNode {
  const { params } = useUrl();
  const [baseline, candidate] = [params.get('baseline'), params.get('candidate')];
  useLayoutEffect(() => {
    if (!baseline || !candidate) adjustParams(defaultsOf(runs, candidate ?? baseline));
  }, [baseline, candidate]);

  const load = useLoad(
    (signal) =>
      Promise.all(
        [baseline, candidate].map(async (run) =>
          run ? readProfile({ suite, run, test }, signal) : undefined,
        ),
      ),
    [suite, test, baseline, candidate],
  );
  const choices = runs.map(
    ({ uuid, machine, order, startTime }) =>
      [uuid, `${machine.name} at ${formatOrder(order)}, ${formatTime(startTime)}`] as const,
  );
  const runLinkOf = (run: string | null): VNode => (
    <p class="links">{run && <a href={runLink(suite, run)}>Run</a>}</p>
  );

  return (
    <>
      <div class="controls">
        <Select
          label="Baseline"
          value={baseline}
          choices={choices}
          onChange={(run) => setParams({ baseline: run })}
        />
        {runLinkOf(baseline)}
        <button disabled={!baseline} onClick={() => setParams({ baseline: candidate, candidate: baseline })}>
          ⇄ Swap
        </button>
        <Select
          label="Candidate"
          value={candidate}
          choices={choices}
          onChange={(run) => setParams({ candidate: run })}
        />
        {runLinkOf(candidate)}
      </div>
      <Loaded load={load} what="the profiles">
        {([before, after]) => after && <SideBySide baseline={before} candidate={after} />}
      </Loaded>
    </>
  );
}
