import { createSourceEventStream, type ExecutionArgs, type ExecutionResult, locatedError } from 'graphql';
import { authorize } from '../authorize.js';
import type { ApiRequest } from '../request.js';
import { runOperation } from './run.js';

/** What a subscription field starts from. Its stream must end when `signal` aborts. */
export interface SubscriptionRoot {
  signal: AbortSignal;
}

/** graphql-js's `subscribe`, but with a new context for each event, so that neither a key nor a row goes stale. */
export async function runSubscription(
  args: ExecutionArgs,
  request: ApiRequest,
): Promise<AsyncIterable<ExecutionResult> | ExecutionResult> {
  const root: SubscriptionRoot = { signal: request.ended() };
  const source = await createSourceEventStream({ ...args, rootValue: root });
  return Symbol.asyncIterator in source ? resultsOf(source, args, request) : source;
}

async function* resultsOf(
  source: AsyncIterable<unknown>,
  args: ExecutionArgs,
  request: ApiRequest,
): AsyncGenerator<ExecutionResult> {
  try {
    for await (const rootValue of source) {
      const contextValue = await request.authenticate();
      authorize(contextValue.caller, 'read');
      yield await runOperation({ ...args, rootValue, contextValue });
    }
  } catch (error) {
    // As a result, so that the client is told why its stream ends.
    yield { errors: [locatedError(error, undefined)] };
  }
}
