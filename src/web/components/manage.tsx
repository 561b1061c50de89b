// The controls that need the `manage` scope.
import type { ComponentChildren, VNode } from 'preact';
import { describeCaller, SCOPES, useCaller } from '../api/caller.js';
import { type Action, useAction } from '../api/use-action.js';
import { ActionFailure } from './states.js';

/** A sentence on why the browser's key may not manage this suite, if it is known not to. */
export function useRefusal(suite: string): string | undefined {
  const caller = useCaller();
  if (!caller) return undefined;
  const hasScope = SCOPES.indexOf(caller.scope) >= SCOPES.indexOf('MANAGE');
  if (hasScope && (caller.suites?.includes(suite) ?? true)) return undefined;
  return `Changes need a key with the manage scope for ${suite}. ${describeCaller(caller)} Press Token to give one.`;
}

interface ManageProps {
  suite: string;
  /** As in "Rename or delete". */
  summary: string;
  after?: () => void;
  children: (action: Action) => ComponentChildren;
}

/** Folded away, since most visitors only look. */
export function Manage({ suite, summary, after = () => undefined, children }: ManageProps): VNode {
  const action = useAction(after);
  const refusal = useRefusal(suite);
  return (
    <details class="manage">
      <summary>{summary}</summary>
      {refusal && <p class="note">{refusal}</p>}
      <fieldset class="controls" disabled={action.isBusy || refusal !== undefined}>
        {children(action)}
      </fieldset>
      <ActionFailure action={action} />
    </details>
  );
}

export const TO_THE_TRASH = 'Its runs go to the trash, unless the server keeps none.';

/** A button for what is hard to undo, which asks first. */
export function Confirm(props: { question: string; onYes: () => void; children: ComponentChildren }): VNode {
  return (
    <button type="button" class="bad" onClick={() => confirm(props.question) && props.onYes()}>
      {props.children}
    </button>
  );
}

interface TextFormProps {
  label: string;
  value: string | null;
  button: string;
  onSubmit: (text: string) => void;
}

export function TextForm({ label, value, button, onSubmit }: TextFormProps): VNode {
  return (
    <form
      key={value}
      class="controls"
      onSubmit={(event) => {
        event.preventDefault();
        onSubmit((new FormData(event.currentTarget).get('text') as string).trim());
      }}
    >
      <label>
        {label}
        <input name="text" defaultValue={value ?? ''} autocomplete="off" />
      </label>
      <button>{button}</button>
    </form>
  );
}
