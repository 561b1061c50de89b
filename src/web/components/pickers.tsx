import type { VNode } from 'preact';
import { ordersOf, useBranches, useMachines } from '../api/suites.js';
import { type Load, useLoad } from '../api/use-load.js';
import { formatOrder, shortOrder } from '../format.js';
import { Select } from './controls.js';

interface Props {
  label: string;
  suite: string;
  value: string | null | undefined;
  onChange: (value: string) => void;
}

function promptOf({ data, error }: Load<unknown>): string | undefined {
  if (error) return 'Failed; reload the page';
  return data ? undefined : 'Loading…';
}

export function MachineSelect({
  suite,
  except = [],
  ...props
}: Props & { except?: readonly string[] }): VNode {
  const load = useMachines(suite);
  return (
    <Select
      {...props}
      prompt={promptOf(load)}
      choices={(load.data ?? []).filter((name) => !except.includes(name))}
    />
  );
}

/** Nothing for a suite that has only a main line, whose value is the empty string. */
export function BranchSelect({ suite, value, ...props }: Props): VNode | null {
  const names = (useBranches(suite).data ?? []).map(({ name }) => name);
  if (value && !names.includes(value)) names.unshift(value);
  return names.length > 0 ? (
    <Select {...props} value={value ?? ''} choices={[['', 'Main line'], ...names]} />
  ) : null;
}

/** The orders at which the machine has a run, newest first. */
export function OrderSelect({
  suite,
  machine,
  ...props
}: Props & { machine: string | null | undefined }): VNode {
  const load = useLoad(
    async (signal) => (machine ? ordersOf(suite, machine, null, signal) : []),
    [suite, machine],
  );
  const choices = (load.data ?? [])
    .toReversed()
    .map(
      (order) =>
        [order.value, `${formatOrder(order)} ${order.commit.subject?.slice(0, 40) ?? ''}`.trim()] as const,
    );
  // An order on a branch can be reached by a link, though it is not on offer.
  const { value } = props;
  if (load.data && value && !choices.some(([each]) => each === value))
    choices.unshift([value, shortOrder(value)]);
  return <Select {...props} prompt={promptOf(load)} choices={choices} />;
}
