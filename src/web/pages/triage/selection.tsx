import type { VNode } from 'preact';
import { useState } from 'preact/hooks';

export interface Selection {
  /** Those of the rows that are ticked, in the rows' sequence. A row that has gone does not count. */
  uuids: string[];
  boxOf: (uuid: string, label: string) => VNode;
  /** Does `work` for each, and unticks it, so that a failure leaves ticked what is still to do. */
  forEach: (work: (uuid: string) => Promise<unknown>) => Promise<void>;
}

export function useSelection(rows: readonly { uuid: string }[] | undefined): Selection {
  const [ticked, setTicked] = useState<readonly string[]>([]);
  const set = (uuid: string, isOn: boolean): void =>
    setTicked((old) => (isOn ? [...old, uuid] : old.filter((each) => each !== uuid)));
  const uuids = (rows ?? []).map(({ uuid }) => uuid).filter((uuid) => ticked.includes(uuid));
  const left = [...uuids];
  return {
    uuids,
    boxOf: (uuid, label) => (
      <input
        type="checkbox"
        aria-label={`Select ${label}`}
        checked={uuids.includes(uuid)}
        onChange={(event) => set(uuid, event.currentTarget.checked)}
      />
    ),
    async forEach(work) {
      for (const uuid of [...left]) {
        await work(uuid);
        left.shift();
        set(uuid, false);
      }
    },
  };
}
