import {
  type DocumentNode,
  type FieldNode,
  type FragmentDefinitionNode,
  getArgumentValues,
  getNamedType,
  type GraphQLNamedType,
  type GraphQLSchema,
  Kind,
  type OperationDefinitionNode,
  type SelectionSetNode,
} from 'graphql';
import { costOf, fieldOf, isConnection, isList } from '../budget/cost.js';
import { pageSizeOf } from '../connection.js';
import { invalid } from '../errors.js';
import { MAX_PAGE_SIZE } from '../page.js';

const MAX_DEPTH = 20;
const MAX_FIELDS = 2_000;
export const MAX_COST = 1_000_000;

// A guess for lists that are not connections. The budget counts their real lengths as they are resolved.
const PLAIN_LIST_LENGTH = 10;

interface Position {
  type: GraphQLNamedType | null | undefined;
  depth: number;
  /** How many objects of `type` the result may hold here. */
  count: number;
  /** The page size, if `type` is a connection. */
  pageSize?: number | undefined;
}

/**
 * Refuses a valid operation that is too deep, too large or too costly. Its cost is the number of values that its
 * result could hold, with more for connections, lookups by key and fields that have a `cost` extension.
 */
export function checkLimits(
  schema: GraphQLSchema,
  document: DocumentNode,
  operation: OperationDefinitionNode,
  variables: Record<string, unknown>,
): void {
  const fragments = fragmentsOf(document);
  let selections = 0;
  let cost = 0;

  function visitSelections({ selections: nodes }: SelectionSetNode, at: Position): void {
    for (const node of nodes) {
      // Fragments count at each use, or a short document could stand for a huge one.
      if (++selections > MAX_FIELDS) {
        throw invalid(
          `The query is too complex: it has over ${MAX_FIELDS} fields, counting a fragment at each use`,
        );
      }
      if (node.kind === Kind.FIELD) {
        visitField(node, at);
        continue;
      }
      const fragment = node.kind === Kind.INLINE_FRAGMENT ? node : fragments.get(node.name.value);
      const type = fragment?.typeCondition ? schema.getType(fragment.typeCondition.name.value) : at.type;
      if (fragment) visitSelections(fragment.selectionSet, { ...at, type });
    }
  }

  function visitField(node: FieldNode, at: Position): void {
    if (at.depth > MAX_DEPTH) throw invalid(`The query is past the depth limit of ${MAX_DEPTH} fields`);
    // Introspection's fields are not found, and count once each here.
    const field = fieldOf(at.type, node);
    const args = field ? getArgumentValues(field, node, variables) : {};
    const pageSize = field && isConnection(field) ? pageSizeOf(args) : undefined;
    const length = field && isList(field) ? (at.pageSize ?? idCountOf(args) ?? PLAIN_LIST_LENGTH) : 1;

    cost += at.count * (field ? costOf(field, args) : 1);
    if (cost > MAX_COST) {
      throw invalid(
        `The query's cost is past the limit of ${MAX_COST} values at '${node.name.value}'; ask for less with 'first' or 'last' on the lists around it`,
      );
    }
    if (!node.selectionSet) return;
    visitSelections(node.selectionSet, {
      type: field && getNamedType(field.type),
      depth: at.depth + 1,
      count: at.count * length,
      pageSize,
    });
  }

  visitSelections(operation.selectionSet, {
    type: schema.getRootType(operation.operation),
    depth: 1,
    count: 1,
  });
}

export function fragmentsOf({ definitions }: DocumentNode): Map<string, FragmentDefinitionNode> {
  const fragments = definitions.filter((each) => each.kind === Kind.FRAGMENT_DEFINITION);
  return new Map(fragments.map((each) => [each.name.value, each]));
}

function idCountOf({ ids }: Record<string, unknown>): number | undefined {
  if (!Array.isArray(ids)) return undefined;
  if (ids.length > MAX_PAGE_SIZE)
    throw invalid(`'ids' has ${ids.length} ids, past the limit of ${MAX_PAGE_SIZE}`);
  return ids.length;
}
