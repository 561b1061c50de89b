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
  assignee: string | null;
  culprit: string | null;
  state: RegressionState;
}

interface Props {
  stored: Fields;
  action: Action;
  save: (edits: Partial<Fields>) => Promise<unknown>;
}

const OPTIONAL_FIELDS = [
  ['assignee', 'Assignee', 'Who has it in hand'],
  ['culprit', 'Culprit', 'An order or a commit'],
  ['bug', 'Bug', 'A link or a number'],
] as const;

const STATE_CHOICES = STATES.map((state) => [state, wordsOf(state)] as const);

/** Holds and sends only what was edited, so that it neither loses typing nor undoes what someone else has changed. */
export function RegressionForm({ stored, action, save }: Props): VNode {
  const [edits, setEdits] = useState<Partial<Fields>>({});
  const shown = { ...stored, ...edits };
  const edit = (more: Partial<Fields>): void => setEdits((old) => ({ ...old, ...more }));
  return (
    <form
      class="controls"
      onSubmit={(event) => {
        event.preventDefault();
        action.run(() => save(edits).then(() => setEdits((now) => (now === edits ? {} : now))));
      }}
    >
      <label class="whole">
        Title
        <input required value={shown.title} onInput={(event) => edit({ title: event.currentTarget.value })} />
      </label>
      {OPTIONAL_FIELDS.map(([field, label, hint]) => (
        <label key={field} class="wide">
          {label}
          <input
            value={shown[field] ?? ''}
            placeholder={hint}
            onInput={(event) => edit({ [field]: event.currentTarget.value || null })}
          />
        </label>
      ))}
      <Select
        label="State"
        value={shown.state}
        choices={STATE_CHOICES}
        onChange={(next) => edit({ state: next as RegressionState })}
      />
      <button class="primary" disabled={Object.keys(edits).length === 0 || action.isBusy}>
        Save
      </button>
    </form>
  );
}
