import {
  type FieldNode,
  getArgumentValues,
  getNamedType,
  getNullableType,
  type GraphQLField,
  type GraphQLNamedType,
  type GraphQLResolveInfo,
  isInterfaceType,
  isLeafType,
  isListType,
  isObjectType,
  Kind,
  type SelectionSetNode,
} from 'graphql';

export type Field = GraphQLField<unknown, unknown>;

// A connection is a search of its own for each parent, whatever its page holds.
const CONNECTION_COST = 20;
const LOOKUP_COST = 50;
const RESOLVER_EFFORT = 5;

/** The option of a field that has no arguments but is as slow as a search. The estimate leaves this cost out. */
export const SLOW = { extensions: { realCost: CONNECTION_COST } };

export const isConnection = ({ args }: Field): boolean => args.some(({ name }) => name === 'first');

export const isList = ({ type }: Field): boolean => isListType(getNullableType(type));

/** A connection, or a look-up by key. */
const isSearch = ({ args, type }: Field): boolean => args.length > 0 && !isLeafType(getNamedType(type));

/** Whether its time grows with what is stored, as that of a look-up does not. */
export const isScan = (field: Field): boolean => isConnection(field) || field.extensions.cost !== undefined;

export function fieldOf(type: GraphQLNamedType | null | undefined, node: FieldNode): Field | undefined {
  return isObjectType(type) || isInterfaceType(type) ? type.getFields()[node.name.value] : undefined;
}

/** The cost of one field of one object, in values, without the fields under it. */
export function costOf(field: Field, { ids }: Record<string, unknown>): number {
  if (field.extensions.cost) return Number(field.extensions.cost);
  if (isConnection(field)) return CONNECTION_COST;
  return isSearch(field) ? LOOKUP_COST * (Array.isArray(ids) ? ids.length : 1) : 1;
}

export interface Price {
  cost: number;
  /** How many of its fields only read a property. */
  plain: number;
  /** How much of a turn the others take. A dear one counts as a look-up, as most of its time is spent waiting. */
  effort: number;
}

type Scope = Pick<GraphQLResolveInfo, 'schema' | 'fragments' | 'variableValues'>;

/** The price of one object of the field that is being resolved. The lists within it pay for their own. */
export function priceOf(info: GraphQLResolveInfo): Price {
  const price = { cost: 0, plain: 1, effort: 0 };
  for (const { selectionSet } of info.fieldNodes)
    add(price, info, getNamedType(info.returnType), selectionSet);
  return { ...price, cost: Math.max(price.cost, 1) };
}

function add(
  price: Price,
  scope: Scope,
  type: GraphQLNamedType | null | undefined,
  selectionSet: SelectionSetNode | undefined,
): void {
  for (const node of selectionSet?.selections ?? []) {
    if (node.kind !== Kind.FIELD) {
      const fragment = node.kind === Kind.INLINE_FRAGMENT ? node : scope.fragments[node.name.value];
      const condition = fragment?.typeCondition?.name.value;
      add(price, scope, condition ? scope.schema.getType(condition) : type, fragment?.selectionSet);
      continue;
    }
    const field = fieldOf(type, node);
    const args = field ? getArgumentValues(field, node, scope.variableValues) : {};
    const cost = field ? Number(field.extensions.realCost ?? costOf(field, args)) : 1;
    price.cost += cost;
    if (field?.resolve ?? cost > 1) price.effort += Math.min(cost, LOOKUP_COST) + RESOLVER_EFFORT;
    else price.plain++;
    if (field && !isList(field)) add(price, scope, getNamedType(field.type), node.selectionSet);
  }
}

const CHARACTERS_PER_VALUE = 100;
const ITEM_COST = 10;

/** The cost of a long text or list as an argument, which is handled again for each parent and each alias. */
export function costOfArgument(value: unknown): number {
  if (typeof value === 'string') return Math.floor(value.length / CHARACTERS_PER_VALUE);
  return Array.isArray(value)
    ? value.reduce((sum: number, item) => sum + ITEM_COST + costOfArgument(item), 0)
    : 0;
}
