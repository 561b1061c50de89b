import {
  type ExecutionArgs,
  type ExecutionResult,
  getOperationAST,
  getVariableValues,
  GraphQLError,
  type GraphQLSchema,
  OperationTypeNode,
  typeFromAST,
  type ValidationRule,
} from 'graphql';
import { createYoga, type Plugin } from 'graphql-yoga';
import { isStorable } from '../../formats/syntax/text.js';
import { checkListLengths } from '../budget/lists.js';
import type { Context } from '../context.js';
import { invalid, toApiError } from '../errors.js';
import type { Reply } from '../reply.js';
import type { ApiRequest } from '../request.js';
import { notPersistedReply, refusalReply, resultReply } from './answer.js';
import { checkLimits } from './limits.js';
import { checkLiterals } from './literals.js';
import { readParams } from './params.js';
import { parseDocument } from './parse.js';
import { runOperation } from './run.js';
import { runSubscription } from './subscribe.js';

/** An escape can spell NUL, which PostgreSQL cannot take. */
const storableStrings: ValidationRule = (validation) => ({
  StringValue(node) {
    if (isStorable(node.value)) return;
    validation.reportError(new GraphQLError('A string holds NUL, which cannot be stored', { nodes: node }));
  },
});

/** graphql-js fails on a subscription whose one field is skipped, which the specification now forbids. */
const unconditionalSubscriptions: ValidationRule = (validation) => ({
  Directive(node) {
    const root = validation.getSchema().getSubscriptionType();
    if (validation.getParentType() !== root || !['skip', 'include'].includes(node.name.value)) return;
    validation.reportError(new GraphQLError("A subscription's own field cannot be skipped", { nodes: node }));
  },
});

function withinLimits<Result>(
  args: ExecutionArgs,
  run: (args: ExecutionArgs) => Result,
): Result | ExecutionResult {
  const { schema, document, operationName, variableValues } = args;
  const operation = getOperationAST(document, operationName);
  if (!operation) throw invalid("The document has no such operation; name one with 'operationName'");
  const definitions = operation.variableDefinitions ?? [];
  if (operation.operation !== OperationTypeNode.MUTATION) {
    checkListLengths(
      definitions.map(({ variable, type }) => [
        variableValues?.[variable.name.value],
        typeFromAST(schema, type),
      ]),
    );
  }
  const variables = getVariableValues(schema, definitions, variableValues ?? {}, { maxErrors: 20 });
  if (variables.errors) return { errors: variables.errors };
  checkLiterals(schema, document, variables.coerced);
  checkLimits(schema, document, operation, variables.coerced);
  return run(args);
}

/** Yoga, between the server's own reading of keys and bodies and its own writing of answers. */
export function createGraphqlEndpoint(schema: GraphQLSchema): (request: ApiRequest) => Promise<Reply> {
  const outerOf = new WeakMap<Request, ApiRequest>();
  const plugin: Plugin = {
    onParse({ setParseFn }) {
      setParseFn(parseDocument);
    },
    onValidate({ addValidationRule }) {
      addValidationRule(storableStrings);
      addValidationRule(unconditionalSubscriptions);
    },
    onExecute({ setExecuteFn }) {
      setExecuteFn((args: ExecutionArgs) => withinLimits(args, runOperation));
    },
    onSubscribe({ context, setSubscribeFn }) {
      const request = outerOf.get(context.request);
      if (!request) throw new Error('A subscription came from no request');
      setSubscribeFn((args: ExecutionArgs) => withinLimits(args, () => runSubscription(args, request)));
    },
  };
  // Errors are masked as the answer is written, where a failure can be logged under its request's id.
  const yoga = createYoga<Context>({ schema, plugins: [plugin], maskedErrors: false, logging: false });

  return async (request) => {
    try {
      const context = await request.authenticate();
      const params = await readParams(schema, request, context);
      if (params === 'persisted') return notPersistedReply(request);
      const inner = new yoga.fetchAPI.Request('http://lntq/graphql', { method: request.method });
      outerOf.set(inner, request);
      const result = await yoga.getResultForParams({ params, request: inner }, context);
      if (!result) throw new Error('Yoga gave no result');
      return resultReply(result, request);
    } catch (error) {
      return refusalReply(toApiError(error, request.logError));
    }
  };
}
