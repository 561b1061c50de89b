import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { describeCaller, useCaller } from '../api/caller.js';
import { getToken, setToken } from '../api/token.js';
import { useUrl } from '../url.js';

/** What the browser's key may do, or with `ifLimited`, only that it does not see every suite. */
export function CallerNote({ ifLimited }: { ifLimited?: boolean }): VNode | null {
  const caller = useCaller();
  return caller && (caller.suites || !ifLimited) ? <span class="block">{describeCaller(caller)}</span> : null;
}

/** `needs` is the scope that the server has asked for. */
export function TokenForm({ onDone, needs }: { onDone: () => void; needs?: string | undefined }): VNode {
  const usual = useUrl().path === '/keys' ? 'admin' : 'triage';
  const input = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => input.current?.focus(), []);
  function use(token: string): void {
    setToken(token);
    onDone();
  }

  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        use(input.current?.value ?? '');
      }}
    >
      <div class="controls">
        <label class="wide">
          Token
          <input
            ref={input}
            type="password"
            autocomplete="off"
            required
            pattern="\s*[!-~]+\s*"
            title="A token is ASCII, without spaces"
          />
        </label>
        <button class="primary">Use it</button>
        {getToken() && (
          <button type="button" onClick={() => use('')}>
            Forget the present one
          </button>
        )}
      </div>
      <p class="note">
        The server printed one at its first start, and{' '}
        <code>lntq key create --name me --scope {needs ?? usual}</code> makes another (in a checkout, write{' '}
        <code>npm run -s lntq --</code> for <code>lntq</code>). This browser will remember it.
      </p>
    </form>
  );
}
