import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import { realMetrics, type Suite, useSuites } from '../api/suites.js';
import { adjustParams, go, href, hrefHere, SERVER_URL, useUrl } from '../url.js';
import { Select } from './controls.js';
import { Empty, Loaded } from './states.js';
import { CallerNote } from './token-form.js';

interface Props {
  title: string;
  children: (suite: Suite, suites: Suite[]) => ComponentChildren;
}

/** A page about the suite that the address names, or else about the first that has runs. */
export function SuitePage({ title, children }: Props): VNode {
  const { path, params } = useUrl();
  const load = useSuites();
  const name = params.get('suite');
  const usual = load.data?.find(({ latest }) => latest.nodes.length > 0) ?? load.data?.[0];
  useLayoutEffect(() => {
    if (!name && usual) adjustParams({ suite: usual.name });
  }, [name, usual]);

  return (
    <Loaded load={load} what="the suites">
      {(suites) => {
        const suite = suites.find((each) => each.name === name);
        const choices = suites.map((each) => each.name);
        return (
          <>
            <div class="heading">
              <h1>{title}</h1>
              <Select
                label="Suite"
                value={name}
                choices={choices}
                onChange={(next) => go(href(path, { suite: next }))}
              />
            </div>
            {suite ? (
              <div key={name}>{children(suite, suites)}</div>
            ) : (
              <Empty>
                {name && `There is no suite named “${name}”. `}Choose a suite.
                <CallerNote ifLimited />
              </Empty>
            )}
          </>
        );
      }}
    </Loaded>
  );
}

export const HowToSubmit = ({ suite }: { suite: string }): VNode => (
  <>
    No runs yet. Send one with{' '}
    <code>
      lntq submit {SERVER_URL} FILE --suite {suite}
    </code>
    .
  </>
);

export const NoRuns = ({ suite }: { suite: string }): VNode => (
  <Empty>
    <HowToSubmit suite={suite} />
  </Empty>
);

export const NoMetric = ({ suite }: { suite: Suite }): VNode => (
  <Empty>
    The suite has no such metric, of numbers that can be drawn or compared.{' '}
    {realMetrics(suite).map(({ name, displayName }) => (
      <a class="block" href={hrefHere({ metric: name })}>
        {displayName}
      </a>
    ))}
  </Empty>
);
