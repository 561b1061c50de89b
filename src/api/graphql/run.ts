import {
  type ASTNode,
  BREAK,
  execute,
  type ExecutionArgs,
  type ExecutionResult,
  getOperationAST,
  Kind,
  locatedError,
  OperationTypeNode,
  type SelectionSetNode,
  visit,
} from 'graphql';
import { writeJson } from '../budget/json.js';
import { ApiError } from '../errors.js';
import { executeCompiled, executeWithin } from '../execute.js';
import { fragmentsOf, MAX_COST } from './limits.js';
import { perDocument } from './per-document.js';

const PACE = { slice: 20_000, plainField: 1 };
const COMPILED_PACE = { ...PACE, plainField: 0.05 };

/** Yoga writes a result with its `stringify`, if it has one. */
interface WrittenResult extends ExecutionResult {
  stringify?: (result: ExecutionResult) => string;
}

/** Runs a client's operation, or one event of a subscription, within the limits on reads. */
export async function runOperation(args: ExecutionArgs): Promise<WrittenResult> {
  const isMutation =
    getOperationAST(args.document, args.operationName)?.operation === OperationTypeNode.MUTATION;
  try {
    // A write takes as long as it must.
    const result = await resultOf(args, isMutation ? undefined : performance.now());
    if (!result.data) return result;
    const data = await writeJson(result.data);
    // The errors are written later, once they have been masked.
    const stringify = ({ errors }: ExecutionResult): string =>
      `{${errors ? `"errors":${JSON.stringify(errors)},` : ''}"data":${data}}`;
    return { ...result, stringify };
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    const note = isMutation ? '. The mutations that had run stay done' : '';
    return {
      data: null,
      errors: [locatedError(new ApiError(error.status, error.message + note), undefined, [])],
    };
  }
}

/**
 * Compiles the operation if it is a short, plain query. graphql-jit departs from the specification nearly
 * everywhere else, and it writes parts of the document into JavaScript, so it must see no others.
 */
async function resultOf(args: ExecutionArgs, timedFrom: number | undefined): Promise<ExecutionResult> {
  const terms = { maxCost: MAX_COST, pace: PACE, timedFrom };
  const compiled =
    isPlain(args.document) && isShort(args)
      ? await executeWithin({ ...terms, pace: COMPILED_PACE }, executeCompiled, args)
      : undefined;
  // Its errors differ too, and a query can safely be run again.
  return compiled && !compiled.errors ? compiled : executeWithin(terms, execute, args);
}

// Compiling cannot be interrupted, and writes out each field's whole path several times.
const MAX_COMPILED_FIELDS = 200;
const MAX_COMPILED_NAME = 64;

function isShort({ document, operationName }: ExecutionArgs): boolean {
  const fragments = fragmentsOf(document);
  const count = (set: SelectionSetNode | undefined): number =>
    (set?.selections ?? [])
      .map((node) => (node.kind === Kind.FRAGMENT_SPREAD ? fragments.get(node.name.value) : node))
      .reduce((sum, node) => sum + 1 + count(node?.selectionSet), 0);
  return count(getOperationAST(document, operationName)?.selectionSet) <= MAX_COMPILED_FIELDS;
}

const isPlain = perDocument((document): boolean => {
  let plain = true;
  visit(document, {
    enter(node) {
      plain = isPlainNode(node);
      return plain ? undefined : BREAK;
    },
  });
  return plain;
});

function isPlainNode(node: ASTNode): boolean {
  switch (node.kind) {
    case Kind.OPERATION_DEFINITION:
      // It goes on to the next mutation after one has failed.
      return node.operation === OperationTypeNode.QUERY;
    case Kind.STRING:
      // It runs a string that starts with one of its `__MAGIC_` markers as code, so only tame ones get through.
      return /^[\w ./:-]*$/.test(node.value) && !node.value.includes('__');
    case Kind.FIELD:
      // It tells fields apart by their paths, joined with underscores.
      return !node.alias?.value.includes('_');
    case Kind.NAME:
      return !(node.value in Object.prototype) && node.value.length <= MAX_COMPILED_NAME;
    case Kind.VARIABLE_DEFINITION:
      return !node.defaultValue;
    case Kind.DOCUMENT:
    case Kind.SELECTION_SET:
    case Kind.FRAGMENT_DEFINITION:
    case Kind.FRAGMENT_SPREAD:
    case Kind.INLINE_FRAGMENT:
    case Kind.ARGUMENT:
    case Kind.VARIABLE:
    case Kind.NAMED_TYPE:
    case Kind.LIST_TYPE:
    case Kind.NON_NULL_TYPE:
    case Kind.INT:
    case Kind.FLOAT:
    case Kind.BOOLEAN:
    case Kind.ENUM:
    case Kind.NULL:
    case Kind.LIST:
      return true;
    default:
      // It mixes up `@skip` and `@include` between a fragment's uses, and misreads variables in objects.
      return false;
  }
}
