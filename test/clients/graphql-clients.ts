// The three libraries behind one interface, each set up as docs/guides/graphql-clients.md says.
import { createHash } from 'node:crypto';
import { EventEmitter, on } from 'node:events';
import { ApolloClient, ApolloLink, gql, HttpLink, InMemoryCache } from '@apollo/client';
import { PersistedQueryLink } from '@apollo/client/link/persisted-queries';
import { RetryLink } from '@apollo/client/link/retry';
import { Client, fetchExchange } from '@urql/core';
import { persistedExchange } from '@urql/exchange-persisted';
import { createClient } from 'graphql-sse';

const RETRY_MS = 50;

export interface Target {
  url: string;
  token: string | null;
  /** Sends a document's hash before the document. */
  persisted?: 'GET' | 'POST';
}

/** What an application sees: data, the code of an error, a 'network error', or that the operation is 'complete'. */
type See = (sight: unknown) => void;
type Library = (target: Target, fetch: typeof globalThis.fetch, document: string, see: See) => () => void;

const headersOf = ({ token }: Target): Record<string, string> =>
  token ? { authorization: `Bearer ${token}` } : {};

const apollo: Library = (target, fetch, document, see) => {
  const persisted = new PersistedQueryLink({
    sha256: (text) => createHash('sha256').update(text).digest('hex'),
    useGETForHashedQueries: target.persisted === 'GET',
  });
  const link = ApolloLink.from([
    new RetryLink({ delay: () => RETRY_MS, attempts: { max: Infinity } }),
    ...(target.persisted ? [persisted] : []),
    new HttpLink({ uri: `${target.url}/graphql`, headers: headersOf(target), fetch }),
  ]);
  const client = new ApolloClient({ link, cache: new InMemoryCache() });
  const options = { query: gql(document), errorPolicy: 'all' } as const;
  const next = ({ data, error }: any) => see(error ? (error.errors?.[0].extensions.code ?? error) : data);
  if (!document.startsWith('subscription')) {
    client.query(options).then(next, see);
    return () => client.stop();
  }
  const subscription = client.subscribe(options).subscribe({ next, complete: () => see('complete') });
  return () => subscription.unsubscribe();
};

const urql: Library = (target, fetch, document, see) => {
  const persisted = persistedExchange({
    preferGetForPersistedQueries: target.persisted === 'GET',
    enableForSubscriptions: true,
  });
  const client = new Client({
    url: `${target.url}/graphql`,
    exchanges: [...(target.persisted ? [persisted] : []), fetchExchange],
    fetchSubscriptions: true,
    fetchOptions: { headers: headersOf(target) },
    fetch,
  });
  const isSubscription = document.startsWith('subscription');
  const source = isSubscription ? client.subscription(document, {}) : client.query(document, {});
  return source.subscribe(({ data, error, hasNext }) => {
    if (error?.networkError) see('network error');
    // It ends a subscription by repeating the last result.
    else if (isSubscription && !hasNext) see('complete');
    else see(error ? error.graphQLErrors[0]!.extensions.code : data);
  }).unsubscribe;
};

const graphqlSse: Library = (target, fetchFn, query, see) =>
  createClient({
    url: `${target.url}/graphql`,
    headers: headersOf(target),
    retryAttempts: Infinity,
    retry: () => new Promise((resolve) => setTimeout(resolve, RETRY_MS)),
    fetchFn,
  }).subscribe(
    { query },
    {
      next: ({ data, errors }) => see(errors ? errors[0]!.extensions!.code : data),
      error: see,
      complete: () => see('complete'),
    },
  );

const LIBRARIES = { Apollo: apollo, urql, 'graphql-sse': graphqlSse };
export const NAMES = Object.keys(LIBRARIES) as (keyof typeof LIBRARIES)[];

/** Runs a query or a subscription with one of the libraries. */
export function start(name: keyof typeof LIBRARIES, target: Target, document: string) {
  const events = new EventEmitter();
  const [sights, responses] = [on(events, 'sight'), on(events, 'response')];
  const nextOf = async (queue: typeof sights) => (await queue.next()).value[0];

  const watchedFetch: typeof fetch = async (...args) => {
    const response = await fetch(...args);
    events.emit('response', response);
    return response;
  };
  return {
    stop: LIBRARIES[name](target, watchedFetch, document, (sight) => events.emit('sight', sight)),
    next: () => nextOf(sights),
    response: (): Promise<Response> => nextOf(responses),
    /** Waits for the next stream to open. */
    async live() {
      while ((await nextOf(responses)).headers.get('content-type').includes('json'));
    },
  };
}
