import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Action } from '../../api/use-action.js';
import { Select } from '../../components/controls.js';
import { wordsOf } from '../../format.js';
import type { RegressionState } from '../../generated/graphql.js';
import { STATES } from './states.js';

interface Fields {
  title: string;
  bug: string | null;
  state: RegressionState;
}

interface Props {
  stored: Fields;
  action: Action;
  save: (edits: Partial<Fields>) => Promise<unknown>;
}

const STATE_CHOICES = STATES.map((state) => [state, wordsOf(state)] as const);

/** Holds and sends only what was edited, so that it neither loses typing nor undoes what someone else has changed. */
export function RegressionForm({ stored, action, save }: Props): VNode {
  const [edits, setEdits] = useState<Partial<Fields>>({});
  const { title, bug, state } = { ...stored, ...edits };
  const edit = (more: Partial<Fields>): void => setEdits((old) => ({ ...old, ...more }));
  return (
    <form
      class="controls"
      onSubmit={(event) => {
        event.preventDefault();
        action.run(() => save(edits).then(() => setEdits((now) => (now === edits ? {} : now))));
      }}
    >
      <label class="wide">
        Title
        <input required value={title} onInput={(event) => edit({ title: event.currentTarget.value })} />
      </label>
      <label class="wide">
        Bug
        <input
          value={bug ?? ''}
          placeholder="A link or a number"
          onInput={(event) => edit({ bug: event.currentTarget.value || null })}
        />
      </label>
      <Select
        label="State"
        value={state}
        choices={STATE_CHOICES}
        onChange={(next) => edit({ state: next as RegressionState })}
      />
      <button class="primary" disabled={Object.keys(edits).length === 0 || action.isBusy}>
        Save
      </button>
    </form>
  );
}
