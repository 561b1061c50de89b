import { graphql } from '../generated/gql.js';
import type { CallerQuery, Scope } from '../generated/graphql.js';
import { query } from './client.js';
import { useLoad } from './use-load.js';

export type Caller = CallerQuery['caller'];

/** Lowest first. */
export const SCOPES: readonly Scope[] = ['READ', 'SUBMIT', 'TRIAGE', 'MANAGE', 'ADMIN'];

const CallerDocument = graphql(`
  query Caller {
    caller {
      keyName
      scope
      suites
    }
  }
`);

/** The browser's key, once the server has said what it is. */
export const useCaller = (): Caller | undefined =>
  useLoad(async (signal) => (await query(CallerDocument, {}, signal)).caller, null).data;

export function describeCaller({ keyName, scope, suites }: Caller): string {
  if (keyName === null) return 'This browser has no token.';
  const limit = suites ? `, and is limited to ${suites.join(', ')}` : '';
  return `This browser's key, “${keyName}”, has the ${scope.toLowerCase()} scope${limit}.`;
}
