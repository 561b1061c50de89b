import type { VNode } from 'preact';
import { ordersOf, useMachines } from '../api/suites.js';
import { type Load, useLoad } from '../api/use-load.js';
import { formatOrder } from '../format.js';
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

/** The orders at which the machine has a run, newest first. */
export function OrderSelect({
  suite,
  machine,
  ...props
}: Props & { machine: string | null | undefined }): VNode {
  const load = useLoad(async (signal) => (machine ? ordersOf(suite, machine, signal) : []), [suite, machine]);
  const choices = (load.data ?? []).toReversed().map((order) => [order.value, formatOrder(order)] as const);
  return <Select {...props} prompt={promptOf(load)} choices={choices} />;
}
