import type { VNode } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import { query } from '../../api/client.js';
import { useLoad } from '../../api/use-load.js';
import { Loaded } from '../../components/states.js';
import { graphql } from '../../generated/gql.js';
import { goInstead, PREFIX, useUrl } from '../../url.js';

const LntRedirect = graphql(`
  query LntRedirect($address: String!) {
    lntRedirect(address: $address)
  }
`);

/** Follows one of LNT's addresses with the browser's key, which the request for that address did not carry. */
export function LntPage(): VNode {
  const address = useUrl().params.get('address') ?? '';
  const load = useLoad(
    async (signal) => (await query(LntRedirect, { address }, signal)).lntRedirect,
    address,
  );
  useLayoutEffect(() => {
    if (load.data) goInstead(PREFIX + load.data);
  }, [load.data]);
  return (
    <>
      <h1>A link from LNT</h1>
      <p>
        <code>{address}</code>
      </p>
      <Loaded load={load} what="its page here">
        {() => null}
      </Loaded>
    </>
  );
}
