import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { SCOPES } from '../../api/caller.js';
import { mutate } from '../../api/client.js';
import { useAction } from '../../api/use-action.js';
import { Select } from '../../components/controls.js';
import { ActionFailure } from '../../components/states.js';
import { graphql } from '../../generated/gql.js';
import type { Scope } from '../../generated/graphql.js';

const CreateKey = graphql(`
  mutation CreateKey($input: CreateApiKeyInput!) {
    createApiKey(input: $input) {
      token
      apiKey {
        name
      }
    }
  }
`);

const USES: Record<Scope, string> = {
  READ: 'look',
  SUBMIT: 'also send runs',
  TRIAGE: 'also triage',
  MANAGE: 'also change and delete',
  ADMIN: 'also make keys',
};

export function NewKey({ after }: { after: () => void }): VNode {
  const [scope, setScope] = useState<Scope>('SUBMIT');
  const [made, setMade] = useState<{ token: string; apiKey: { name: string } }>();
  const action = useAction(after);
  const tokenBox = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => tokenBox.current?.focus(), [made]);

  async function create(form: HTMLFormElement): Promise<void> {
    const field = (name: string): string => (new FormData(form).get(name) as string).trim();
    const suites = field('suites')
      .split(/[\s,]+/)
      .filter(Boolean);
    const input = {
      name: field('name'),
      scope,
      suites: suites.length > 0 ? suites : null,
      expiresAt: field('expires') ? `${field('expires')}T00:00:00Z` : null,
    };
    setMade((await mutate(CreateKey, { input })).createApiKey);
    for (const box of form.querySelectorAll('input')) box.value = '';
  }

  return (
    <section class="card">
      <h2>A new key</h2>
      <form
        class="controls"
        onSubmit={(event) => {
          event.preventDefault();
          const form = event.currentTarget;
          action.run(() => create(form));
        }}
      >
        <label>
          Name
          <input name="name" required autocomplete="off" placeholder="Who or what it is for" />
        </label>
        <Select
          label="Scope"
          value={scope}
          choices={SCOPES.map((each) => [each, `${each.toLowerCase()}: ${USES[each]}`] as const)}
          onChange={(each) => setScope(each as Scope)}
        />
        <label>
          Only these suites
          <input name="suites" autocomplete="off" placeholder="All suites" />
        </label>
        <label>
          Expires, at 00:00 UTC
          <input name="expires" type="date" />
        </label>
        <button class="primary" disabled={action.isBusy}>
          Create the key
        </button>
      </form>
      <ActionFailure action={action} />
      {made && (
        <label class="token">
          The token of “{made.apiKey.name}”. Copy it now, because it is never shown again.
          <input
            ref={tokenBox}
            readOnly
            value={made.token}
            onFocus={(event) => event.currentTarget.select()}
          />
        </label>
      )}
    </section>
  );
}
