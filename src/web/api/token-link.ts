import { graphql } from '../generated/gql.js';
import { client } from './client.js';
import { getToken, setToken } from './token.js';

const TryToken = graphql(`
  query TryToken {
    suites(first: 0) {
      totalCount
    }
  }
`);

/** The first start prints a link with a token in its fragment, which must not stay in the address bar. */
export async function takeTokenFromLink(): Promise<void> {
  const token = new URLSearchParams(location.hash.slice(1)).get('token');
  if (!token) return;
  history.replaceState(null, '', location.pathname + location.search);
  // A token is shown only once, so a stale link must not cost a good one.
  if (!getToken() || (await works(token))) setToken(token);
}

async function works(token: string): Promise<boolean> {
  const { error } = await client.query(
    TryToken,
    {},
    { fetchOptions: { headers: { authorization: `Bearer ${token}` } } },
  );
  return !error;
}
