import type { DocumentNode, ExecutionArgs, ExecutionResult } from 'graphql';
import { type CompiledQuery, compileQuery, isCompiledQuery } from 'graphql-jit';
import { Budget, type Terms } from './budget/budget.js';
import { type Context, withBudget } from './context.js';

// By operation too: Envelop's plugin for graphql-jit goes by document alone, and so runs the wrong one.
const cache = new WeakMap<DocumentNode, Map<string | undefined, CompiledQuery>>();

/**
 * graphql-js's `execute`, but compiled, which is several times as fast on a long page. A document becomes
 * JavaScript, so one that a client wrote must go through `runOperation`.
 */
export function executeCompiled(args: ExecutionArgs): ExecutionResult | Promise<ExecutionResult> {
  const { schema, document, contextValue, variableValues } = args;
  const name = args.operationName ?? undefined;
  const operations = cache.get(document) ?? new Map<string | undefined, CompiledQuery>();
  const compiled = operations.get(name) ?? compileQuery(schema, document, name);
  if (!isCompiledQuery(compiled)) return compiled;
  cache.set(document, operations.set(name, compiled));
  return compiled.query(undefined, contextValue, variableValues);
}

/** Executes on a budget of its own, and throws the refusal if that runs out. */
export function executeWithin(
  terms: Terms,
  executor: (args: ExecutionArgs) => ExecutionResult | Promise<ExecutionResult>,
  args: ExecutionArgs,
): Promise<ExecutionResult> {
  const budget = new Budget(terms);
  return budget.run(() =>
    executor({ ...args, contextValue: withBudget(args.contextValue as Context, budget) }),
  );
}
