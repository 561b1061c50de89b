import { useEffect, useState } from 'preact/hooks';
import { graphql } from '../generated/gql.js';
import { client } from './client.js';
import { useToken } from './token.js';

const TriageChanged = graphql(`
  subscription TriageChanged($suite: String!) {
    triageChanged(suite: $suite) {
      id
    }
  }
`);

// The detector can write many times a second, and each change cancels the load before it.
const GATHER_MS = 500;
const RECONNECT_MS = 3000;

/** A number that goes up whenever a suite's triage may have changed, for `useLoad`'s `version`. */
export function useLiveTriage(suite: string): number {
  const [version, setVersion] = useState(0);
  const token = useToken();

  useEffect(() => {
    let gathering: number | undefined;
    let reconnecting: number | undefined;
    let stream: { unsubscribe: () => void } | undefined;

    function changed(): void {
      gathering ??= setTimeout(() => {
        gathering = undefined;
        setVersion((count) => count + 1);
      }, GATHER_MS);
    }

    function disconnect(): void {
      stream?.unsubscribe();
      clearTimeout(reconnecting);
    }

    function connect(): void {
      disconnect();
      // A browser has only six connections to a server, which tabs in the background must not use up.
      if (document.hidden) return;
      stream = client.subscription(TriageChanged, { suite }).subscribe(({ data, error, hasNext }) => {
        if (data) changed();
        if (!error && hasNext) return;
        clearTimeout(reconnecting);
        reconnecting = setTimeout(connect, RECONNECT_MS);
      });
      // Nothing is replayed, so this covers the time without a stream.
      changed();
    }

    connect();
    document.addEventListener('visibilitychange', connect);
    return () => {
      document.removeEventListener('visibilitychange', connect);
      disconnect();
      clearTimeout(gathering);
    };
  }, [suite, token]);

  return version;
}
