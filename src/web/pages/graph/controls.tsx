import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Metric, Suite } from '../../api/suites.js';
import { shapeAt, Swatch } from '../../chart/looks.js';
import { AGGREGATE_NAMES, MetricSelect, Select } from '../../components/controls.js';
import { BranchSelect, MachineSelect } from '../../components/pickers.js';
import { formatOrder } from '../../format.js';
import { setParams } from '../../url.js';
import { BaselineForm, type LoadedBaseline } from './baselines.js';
import { SCALES, shownWith, shownWithout, type View } from './view.js';

interface Props {
  suite: Suite;
  suites: readonly Suite[];
  metric: Metric;
  view: View;
  baselines: Map<string, LoadedBaseline | Error> | undefined;
}

export function GraphControls({ suite, suites, metric, view, baselines }: Props): VNode {
  const [isAdding, setAdding] = useState(false);
  const { machines } = view;
  const without = (list: string[], gone: string): string[] => list.filter((each) => each !== gone);

  return (
    <>
      <div class="controls">
        <MetricSelect suite={suite} metric={metric} onChange={(name) => setParams({ metric: name })} />
        <MachineSelect
          label="Add a machine"
          suite={suite.name}
          value={null}
          except={machines}
          onChange={(name) => setParams({ machine: [...machines, name], shown: shownWith(view, name) })}
        />
        <BranchSelect
          label="Branch"
          suite={suite.name}
          value={view.branch}
          onChange={(branch) => setParams({ branch, from: null, to: null })}
        />
        <Select
          label="Samples in a run"
          value={view.aggregates?.samples ?? ''}
          choices={[['', 'median over all runs'], ...AGGREGATE_NAMES]}
          onChange={(name) => setParams(name ? { sample_agg: name } : { sample_agg: null, run_agg: null })}
        />
        {view.aggregates && (
          <Select
            label="Runs at an order"
            value={view.aggregates.runs}
            choices={AGGREGATE_NAMES}
            onChange={(name) => setParams({ run_agg: name })}
          />
        )}
        <Select
          label="Scale"
          value={view.scale}
          choices={SCALES}
          onChange={(scale) => setParams({ scale })}
        />
        <button aria-expanded={isAdding} onClick={() => setAdding(!isAdding)}>
          Add a baseline
        </button>
      </div>
      {isAdding && (
        <BaselineForm
          suites={suites}
          start={{ suite: suite.name, machine: machines[0] ?? '' }}
          onAdd={(baseline) => {
            setAdding(false);
            setParams({ baseline: [...without(view.baselines, baseline), baseline] });
          }}
        />
      )}
      <ul class="chips" aria-label="Machines and baselines">
        {machines.map((machine, i) => (
          <Chip
            key={machine}
            name={machine}
            onRemove={() =>
              setParams({ machine: without(machines, machine), shown: shownWithout(view, machine) })
            }
          >
            <Swatch colour="inherit" shape={shapeAt(i)} /> {machine}
          </Chip>
        ))}
        {view.baselines.map((text) => (
          <Chip
            key={text}
            name={`baseline ${text}`}
            isDashed
            onRemove={() => setParams({ baseline: without(view.baselines, text) })}
          >
            <BaselineName text={text} loaded={baselines?.get(text)} />
          </Chip>
        ))}
      </ul>
    </>
  );
}

function BaselineName({ text, loaded }: { text: string; loaded: LoadedBaseline | Error | undefined }): VNode {
  if (!loaded) return <>Baseline {text}</>;
  if (loaded instanceof Error)
    return (
      <>
        Baseline {text} <span class="bad">failed: {loaded.message}</span>
      </>
    );
  const { suite, machine, order, tag, cells } = loaded;
  return (
    <>
      Baseline {suite} · {machine} · {formatOrder({ value: order, tag })}
      {cells.size === 0 && ', which has none of these tests'}
    </>
  );
}

function Chip(props: {
  name: string;
  isDashed?: boolean;
  onRemove: () => void;
  children: ComponentChildren;
}): VNode {
  return (
    <li class={props.isDashed ? 'dashed' : undefined}>
      {props.children}
      <button aria-label={`Remove ${props.name}`} onClick={props.onRemove}>
        ×
      </button>
    </li>
  );
}
