import {
  type AnyVariables,
  Client,
  type CombinedError,
  fetchExchange,
  type OperationResultSource,
  type OperationResult,
  type TypedDocumentNode,
} from '@urql/core';
import { SERVER_URL } from '../url.js';
import { getToken } from './token.js';

// With no cache: results change under a page, and the graph keeps its own points.
export const client = new Client({
  url: `${SERVER_URL}/graphql`,
  exchanges: [fetchExchange],
  fetchSubscriptions: true,
  // A list of tests can be too long for a proxy's limit on addresses.
  preferGetMethod: false,
  fetchOptions() {
    const token = getToken();
    return token ? { headers: { authorization: `Bearer ${token}` } } : {};
  },
});

/** `code` is the API's, such as `UNAUTHORIZED`. */
export class RequestError extends Error {
  readonly code: unknown;

  constructor({ graphQLErrors: [first], networkError }: CombinedError) {
    super(
      first?.message ??
        `The server did not answer (${String(networkError?.message)}); check that it is running`,
    );
    this.code = first?.extensions.code;
  }
}

function resultOf<Data>(
  source: OperationResultSource<OperationResult<Data>>,
  signal?: AbortSignal,
): Promise<Data> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    // urql aborts the request when its last subscriber leaves.
    const subscription = source.subscribe(({ data, error }) => {
      queueMicrotask(() => subscription.unsubscribe());
      if (error) reject(new RequestError(error));
      else resolve(data as Data);
    });
    signal?.addEventListener('abort', () => {
      subscription.unsubscribe();
      reject(new Error('The request was cancelled'));
    });
  });
}

export const query = <Data, Variables extends AnyVariables>(
  document: TypedDocumentNode<Data, Variables>,
  variables: NoInfer<Variables>,
  signal: AbortSignal,
): Promise<Data> => resultOf(client.query(document, variables), signal);

export const mutate = <Data, Variables extends AnyVariables>(
  document: TypedDocumentNode<Data, Variables>,
  variables: NoInfer<Variables>,
): Promise<Data> => resultOf(client.mutation(document, variables));

/** For a look-up that the address asked for, and that gave null. */
export function found<T>(value: T | null | undefined, what: string): T {
  if (value == null)
    throw new Error(
      `There is no such ${what}. The address is wrong, or it has been deleted${what === 'suite' ? ', or the key is limited to other suites' : ''}; start again from the overview`,
    );
  return value;
}

/** As `query`, for a document whose one root field is `suite`. */
export async function querySuite<Suite, Variables extends AnyVariables>(
  document: TypedDocumentNode<{ suite: Suite | null }, Variables>,
  variables: NoInfer<Variables>,
  signal: AbortSignal,
): Promise<Suite> {
  return found((await query(document, variables, signal)).suite, 'suite');
}
