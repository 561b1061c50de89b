import {
  type ExecutionArgs,
  type ExecutionResult,
  getOperationAST,
  getVariableValues,
  GraphQLError,
  type GraphQLSchema,
  type ValidationRule,
} from 'graphql';
import { createYoga, type GraphQLParams, type Plugin } from 'graphql-yoga';
import { isStorable } from '../../formats/text.js';
import type { Context } from '../context.js';
import { ApiError, invalid, toApiError } from '../errors.js';
import { jsonReply, type Reply } from '../reply.js';
import type { ApiRequest } from '../request.js';
import { checkLimits } from './limits.js';
import { readParams } from './params.js';
import { parseDocument } from './parse.js';
import { runOperation } from './run.js';

type Log = (error: unknown) => void;

const codeOf = ({ code }: ApiError): string => code.toUpperCase();

/** An escape can spell NUL, which PostgreSQL cannot take. */
const storableStrings: ValidationRule = (validation) => ({
  StringValue(node) {
    if (isStorable(node.value)) return;
    validation.reportError(new GraphQLError('A string holds NUL, which cannot be stored', { nodes: node }));
  },
});

function executeWithinLimits(args: ExecutionArgs): ExecutionResult | Promise<ExecutionResult> {
  const { schema, document, operationName, variableValues } = args;
  const operation = getOperationAST(document, operationName);
  if (!operation) throw invalid("The document has no such operation; name one with 'operationName'");
  const variables = getVariableValues(schema, operation.variableDefinitions ?? [], variableValues ?? {}, {
    maxErrors: 20,
  });
  if (variables.errors) return { errors: variables.errors };
  checkLimits(schema, document, operation, variables.coerced);
  return runOperation(args);
}

/** Gives every error REST's code and message, and hides the unexpected ones. */
function maskError(error: unknown, log: Log): GraphQLError {
  let cause = error;
  while (cause instanceof GraphQLError && cause.originalError) cause = cause.originalError;
  const located = error instanceof GraphQLError ? error : undefined;
  // What GraphQL itself raises is a fault in the request.
  const refusal =
    cause instanceof GraphQLError ? invalid((located ?? cause).message) : toApiError(cause, log);
  const { nodes, source, positions, path, extensions } = located ?? {};
  // With `spec`, the status goes only to a client that accepts application/graphql-response+json.
  const http = extensions?.http ?? (path ? undefined : { spec: true, status: refusal.status });
  return new GraphQLError(refusal.message, {
    nodes,
    source,
    positions,
    path,
    extensions: { http, code: codeOf(refusal) },
  });
}

/** Yoga, behind the server's own reading of keys and bodies. */
export function createGraphqlEndpoint(
  schema: GraphQLSchema,
  log: Log,
): (request: ApiRequest) => Promise<Reply> {
  const paramsByRequest = new WeakMap<Request, unknown>();
  const plugin: Plugin = {
    onRequestParse({ setRequestParser }) {
      setRequestParser((request) => paramsByRequest.get(request) as GraphQLParams);
    },
    onParse({ setParseFn }) {
      setParseFn(parseDocument);
    },
    onValidate({ addValidationRule }) {
      addValidationRule(storableStrings);
      // Yoga masks every error but these.
      return ({ valid, result, setResult }) => {
        if (!valid) setResult(result.map((error) => maskError(error, log)));
      };
    },
    onExecute({ setExecuteFn }) {
      setExecuteFn(executeWithinLimits);
    },
  };
  const yoga = createYoga<Context>({
    schema,
    plugins: [plugin],
    maskedErrors: { maskError: (error) => maskError(error, log) },
    // The server does each of these for both APIs.
    cors: false,
    logging: false,
    graphiql: false,
    landingPage: false,
    maxRequestBodySize: false,
  });

  return async (request) => {
    try {
      const context = await request.authenticate();
      const params = await readParams(request, context);
      const { method, headers } = request;
      const inner = new yoga.fetchAPI.Request('http://lntq/graphql', {
        method,
        headers: { accept: headers.accept ?? '*/*' },
      });
      paramsByRequest.set(inner, params);
      const response = await yoga.handleRequest(inner, context);
      if (response.status === 405) throw new ApiError(405, 'A mutation needs POST', { allow: 'POST' });
      const type = response.headers.get('content-type');
      return {
        status: response.status,
        headers: type ? { 'content-type': type } : {},
        body: await response.text(),
      };
    } catch (error) {
      const refusal = toApiError(error, log);
      const errors = [{ message: refusal.message, extensions: { code: codeOf(refusal) } }];
      return jsonReply({ errors }, refusal.status, refusal.headers);
    }
  };
}
