import {
  type ASTNode,
  BREAK,
  type DocumentNode,
  execute,
  type ExecutionArgs,
  type ExecutionResult,
  Kind,
  OperationTypeNode,
  visit,
} from 'graphql';
import { executeCompiled } from '../execute.js';

/**
 * Runs a client's operation, compiled if it is a plain query. graphql-jit departs from the specification nearly
 * everywhere else, and it writes parts of the document into JavaScript, so it must see no others.
 */
export async function runOperation(args: ExecutionArgs): Promise<ExecutionResult> {
  const compiled = isPlain(args.document) ? await executeCompiled(args) : undefined;
  // Its errors differ too, and a query can safely be run again.
  return compiled && !compiled.errors ? compiled : execute(args);
}

function isPlain(document: DocumentNode): boolean {
  let plain = true;
  visit(document, {
    enter(node) {
      plain = isPlainNode(node);
      return plain ? undefined : BREAK;
    },
  });
  return plain;
}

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
      return !(node.value in Object.prototype);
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
