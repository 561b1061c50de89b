import type { VNode } from 'preact';
import { mutate, query } from '../../api/client.js';
import { getToken } from '../../api/token.js';
import { type Action, useAction } from '../../api/use-action.js';
import { useLoad } from '../../api/use-load.js';
import { Confirm } from '../../components/manage.js';
import { ActionFailure, Empty, Loaded } from '../../components/states.js';
import { Table } from '../../components/table.js';
import { formatTime } from '../../format.js';
import { graphql } from '../../generated/gql.js';
import type { KeysQuery } from '../../generated/graphql.js';
import { NewKey } from './new-key.js';

const Keys = graphql(`
  query Keys {
    apiKeys {
      prefix
      name
      scope
      suites
      isActive
      expiresAt
      createdAt
      lastUsedAt
    }
  }
`);

const RevokeKey = graphql(`
  mutation RevokeKey($prefix: String!) {
    revokeApiKey(input: { prefix: $prefix }) {
      apiKey {
        prefix
      }
    }
  }
`);

export function KeysPage(): VNode {
  const load = useLoad(async (signal) => (await query(Keys, {}, signal)).apiKeys, null);
  const action = useAction(load.reload);
  return (
    <>
      <h1>Keys</h1>
      <p class="note">Listing, creating and revoking keys needs a key with the admin scope.</p>
      <Loaded load={load} what="the keys">
        {(keys) => (
          <>
            <NewKey after={load.reload} />
            <ActionFailure action={action} />
            {keys.length === 0 ? (
              <Empty>No key has been made yet.</Empty>
            ) : (
              <Table
                label="Keys"
                headings={['Name', 'Token', 'Scope', 'Suites', 'Created', 'Last used', 'Expires', 'Actions']}
                rows={keys.toReversed().sort((a, b) => Number(b.isActive) - Number(a.isActive))}
              >
                {(key) => <Row key={key.prefix} of={key} action={action} />}
              </Table>
            )}
          </>
        )}
      </Loaded>
    </>
  );
}

function Row({ of, action }: { of: KeysQuery['apiKeys'][number]; action: Action }): VNode {
  const { prefix, name, scope, suites, isActive, expiresAt, createdAt, lastUsedAt } = of;
  const isOwn = getToken().startsWith(prefix);
  const hasExpired = expiresAt !== null && new Date(expiresAt) <= new Date();
  return (
    <tr class={isActive ? undefined : 'inactive'}>
      <th scope="row">
        <bdi>{name}</bdi> {isOwn && <span class="badge">This browser</span>}
      </th>
      <td class="tight">
        <code>{prefix}…</code>
      </td>
      <td>{scope.toLowerCase()}</td>
      <td>{suites?.join(', ') ?? 'All suites'}</td>
      {[createdAt, lastUsedAt, expiresAt].map((time) => (
        <td class="tight">{time ? formatTime(time) : 'Never'}</td>
      ))}
      <td class="tight">
        {isActive && (
          <Confirm
            question={`Revoke the key “${name}” for good?${isOwn ? ' It is the one that this browser uses.' : ''}`}
            onYes={() => action.run(() => mutate(RevokeKey, { prefix }))}
          >
            Revoke
          </Confirm>
        )}
        {!isActive && (hasExpired ? 'Expired' : 'Revoked')}
      </td>
    </tr>
  );
}
