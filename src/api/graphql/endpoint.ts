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
import { isStorable } from '../../formats/syntax/text.js';
import type { Context } from '../context.js';
import { ApiError, invalid, toApiError } from '../errors.js';
import { jsonReply, type Reply } from '../reply.js';
import type { ApiRequest } from '../request.js';
import { checkLimits } from './limits.js';
import { checkLiterals } from './literals.js';
import { readParams } from './params.js';
import { parseDocument } from './parse.js';
import { runOperation } from './run.js';
import { runSubscription } from './subscribe.js';

type Log = (error: unknown) => void;

const EVENT_STREAM = 'text/event-stream';

/** What the server has read of a request that it hands to Yoga. */
interface Incoming {
  request: ApiRequest;
  params: unknown;
  isSubscription?: boolean;
}

const codeOf = ({ code }: ApiError): string => code.toUpperCase();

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
  const variables = getVariableValues(schema, operation.variableDefinitions ?? [], variableValues ?? {}, {
    maxErrors: 20,
  });
  if (variables.errors) return { errors: variables.errors };
  checkLiterals(schema, document, variables.coerced);
  checkLimits(schema, document, operation, variables.coerced);
  return run(args);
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
    // So that masking it again changes nothing.
    originalError: refusal,
    extensions: { http, code: codeOf(refusal) },
  });
}

async function replyOf(response: Response): Promise<Reply> {
  const { status } = response;
  const type = response.headers.get('content-type');
  const headers: Reply['headers'] = type ? { 'content-type': type } : {};
  // The DOM's types do not know that a body can be iterated.
  if (type === EVENT_STREAM) return { status, headers, stream: response.body as unknown as Reply['stream'] };
  return { status, headers, body: await response.text() };
}

/** Yoga, behind the server's own reading of keys and bodies. */
export function createGraphqlEndpoint(
  schema: GraphQLSchema,
  log: Log,
): (request: ApiRequest) => Promise<Reply> {
  const incomingOf = new WeakMap<Request, Incoming>();
  const plugin: Plugin = {
    onRequestParse({ setRequestParser }) {
      setRequestParser((request) => incomingOf.get(request)?.params as GraphQLParams);
    },
    onParse({ setParseFn }) {
      setParseFn(parseDocument);
    },
    onValidate({ addValidationRule }) {
      addValidationRule(storableStrings);
      addValidationRule(unconditionalSubscriptions);
      // Yoga masks every error but these.
      return ({ valid, result, setResult }) => {
        if (!valid) setResult(result.map((error) => maskError(error, log)));
      };
    },
    onExecute({ args: { contextValue }, setExecuteFn }) {
      const logError = incomingOf.get(contextValue.request)?.request.logError ?? log;
      setExecuteFn(async (args: ExecutionArgs) => {
        const result = await withinLimits(args, runOperation);
        // Here, where the request is known, so that a failure is logged under its id.
        return result.errors
          ? { ...result, errors: result.errors.map((error) => maskError(error, logError)) }
          : result;
      });
    },
    onSubscribe({ context, setSubscribeFn }) {
      const incoming = incomingOf.get(context.request);
      if (!incoming) throw new Error('A subscription came from no request');
      incoming.isSubscription = true;
      setSubscribeFn((args: ExecutionArgs) =>
        withinLimits(args, () => runSubscription(args, incoming.request)),
      );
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
      const incoming: Incoming = { request, params };
      incomingOf.set(inner, incoming);
      const response = await yoga.handleRequest(inner, context);
      if (response.status === 405) throw new ApiError(405, 'A mutation needs POST', { allow: 'POST' });
      if (response.status === 406 && incoming.isSubscription)
        throw invalid(`A subscription needs 'Accept: ${EVENT_STREAM}'`);
      return await replyOf(response);
    } catch (error) {
      const refusal = toApiError(error, request.logError);
      const errors = [{ message: refusal.message, extensions: { code: codeOf(refusal) } }];
      return jsonReply({ errors }, refusal.status, refusal.headers);
    }
  };
}
