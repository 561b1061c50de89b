import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { runLink } from '../../../formats/page-links.js';
import { mutate, querySuite } from '../../api/client.js';
import { useAction } from '../../api/use-action.js';
import { BrowsePage } from '../../components/browse-page.js';
import { factsOf } from '../../components/facts.js';
import { List } from '../../components/list.js';
import { Confirm, useRefusal } from '../../components/manage.js';
import { ActionFailure } from '../../components/states.js';
import { formatTime, shortOrder, wordsOf } from '../../format.js';
import { graphql } from '../../generated/gql.js';

const TrashList = graphql(`
  query TrashList($suite: String!, $first: Int!, $after: String) {
    suite(name: $suite) {
      trash(first: $first, after: $after) {
        totalCount
        nodes {
          uuid
          machineName
          orderFields
          removedAt
          removedBy
          reason
        }
        pageInfo {
          ...NextPage
        }
      }
    }
  }
`);

const RestoreRun = graphql(`
  mutation RestoreRun($suite: String!, $uuid: String!) {
    restoreRun(input: { suite: $suite, uuid: $uuid }) {
      run {
        uuid
      }
    }
  }
`);

const DeleteTrashedRun = graphql(`
  mutation DeleteTrashedRun($suite: String!, $uuid: String!) {
    deleteTrashedRun(input: { suite: $suite, uuid: $uuid }) {
      uuid
    }
  }
`);

export const TrashPage = (): VNode => <BrowsePage>{({ name }) => <Trash suite={name} />}</BrowsePage>;

function Trash({ suite }: { suite: string }): VNode {
  const [version, setVersion] = useState(0);
  const [restored, setRestored] = useState<{ uuid: string; name: string }>();
  const action = useAction(() => setVersion((count) => count + 1));
  const refusal = useRefusal(suite);

  async function restore(uuid: string, name: string): Promise<void> {
    await mutate(RestoreRun, { suite, uuid });
    setRestored({ uuid, name });
  }
  return (
    <>
      <p class="note after-list">
        A run that is deleted or replaced waits here for a while. Restoring it puts it back beside any run
        that has taken its place. {refusal}
      </p>
      <p role="status">
        {restored && (
          <>
            Restored <a href={runLink(suite, restored.uuid)}>{restored.name}</a>.
          </>
        )}
      </p>
      <ActionFailure action={action} />
      <List
        label="Removed runs"
        headings={['Machine', 'Order', 'Why', 'Removed', 'Actions']}
        read={async (page, signal) => (await querySuite(TrashList, { suite, ...page }, signal)).trash}
        inputs={suite}
        version={version}
        empty="The trash is empty."
      >
        {({ uuid, machineName, orderFields, removedAt, removedBy, reason }) => {
          const order = factsOf(orderFields)
            .map(([, value]) => shortOrder(value))
            .join(', ');
          const name = `the run of ${machineName} at ${order}`;
          return (
            <tr key={uuid}>
              <th scope="row">{machineName}</th>
              <td class="tight">{order}</td>
              <td class="tight">
                {wordsOf(reason)} {removedBy && `by ${removedBy}`}
              </td>
              <td class="tight">{formatTime(removedAt)}</td>
              <td class="tight">
                <fieldset disabled={action.isBusy || refusal !== undefined}>
                  <button onClick={() => action.run(() => restore(uuid, name))}>Restore</button>{' '}
                  <Confirm
                    question={`Delete ${name} for good?`}
                    onYes={() => action.run(() => mutate(DeleteTrashedRun, { suite, uuid }))}
                  >
                    Delete for good
                  </Confirm>
                </fieldset>
              </td>
            </tr>
          );
        }}
      </List>
    </>
  );
}
