import type { ComponentChildren, VNode } from 'preact';
import { RequestError } from '../api/client.js';
import { getToken } from '../api/token.js';
import type { Action } from '../api/use-action.js';
import type { Load } from '../api/use-load.js';
import { TokenForm } from './token-form.js';

export const Empty = ({ children }: { children: ComponentChildren }): VNode => (
  <p class="empty">{children}</p>
);

export function Failure({ error, retry }: { error: Error; retry: () => void }): VNode {
  const code = error instanceof RequestError ? error.code : undefined;
  const wantsToken = code === 'UNAUTHORIZED' || code === 'FORBIDDEN';
  return (
    <div class={wantsToken ? 'card' : 'card failure'} role="alert">
      <p>{wantsToken && !getToken() ? 'This needs a token.' : `${error.message.replace(/\.$/, '')}.`}</p>
      {wantsToken ? (
        <TokenForm onDone={retry} needs={/needs the '(\w+)' scope/.exec(error.message)?.[1]} />
      ) : (
        <button onClick={retry}>Try again</button>
      )}
    </div>
  );
}

export const ActionFailure = ({ action: { error, retry } }: { action: Action }): VNode | null =>
  error ? <Failure error={error} retry={retry} /> : null;

interface LoadedProps<Data> {
  load: Load<Data>;
  /** As in "Loading the runs". */
  what: string;
  children: (data: Data) => ComponentChildren;
}

/** Shows the data once it is there. It stays on show if loading it again fails. */
export function Loaded<Data>({ load: { data, error, reload }, what, children }: LoadedProps<Data>): VNode {
  return (
    <>
      {error && <Failure error={error} retry={reload} />}
      {data === undefined
        ? !error && (
            <p class="empty loading" role="status">
              Loading {what}…
            </p>
          )
        : children(data)}
    </>
  );
}
