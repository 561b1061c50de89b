import {
  defaultFieldResolver,
  type FieldNode,
  getNullableType,
  type GraphQLFieldResolver,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  isCompositeType,
  isObjectType,
  isScalarType,
  isSpecifiedScalarType,
} from 'graphql';
import type { Context } from '../context.js';
import { ApiError } from '../errors.js';
import { perRequest } from '../loader.js';
import type { Budget } from './budget.js';
import { costOfArgument, type Field, isList, isScan, type Price, priceOf } from './cost.js';
import { sizeOf } from './json.js';

type Resolver = GraphQLFieldResolver<unknown, Context | undefined, Record<string, unknown>>;

// Every schema shares the fields of introspection.
const metered = new WeakSet<Field>();

/**
 * Has the fields that can make an answer large or slow draw on the context's budget, whichever executor runs them.
 * The others stay as they are, since a field with no resolver is much quicker, and their lists pay for them.
 */
export function meterSchema(schema: GraphQLSchema): GraphQLSchema {
  const types = Object.values(schema.getTypeMap()).filter(isObjectType);
  for (const field of types.flatMap((type) => Object.values(type.getFields()))) {
    if (
      metered.has(field) ||
      !(isList(field) || field.args.length > 0 || makesJson(field) || findsObject(field))
    )
      continue;
    field.resolve = meteredResolver(field) as Field['resolve'];
    metered.add(field);
  }
  return schema;
}

function makesJson({ type, resolve }: Field): boolean {
  const named = getNullableType(type);
  return resolve !== undefined && isScalarType(named) && !isSpecifiedScalarType(named);
}

const findsObject = ({ type, resolve }: Field): boolean =>
  resolve !== undefined && isCompositeType(getNullableType(type));

/** No executor can be told to stop, and an error for each field would take long. So its fields just never finish. */
const never = (): Promise<never> => new Promise(() => undefined);

function meteredResolver(field: Field): Resolver {
  const resolve: Resolver = field.resolve ?? defaultFieldResolver;
  const [list, object, json, scan] = [isList(field), findsObject(field), makesJson(field), isScan(field)];

  return (source, args, context, info) => {
    const budget = context?.budget;
    if (!budget) return resolve(source, args, context, info);
    if (budget.isOver) return never();
    if (scan) budget.countScan(field);

    const count = (value: unknown): unknown => {
      if (budget.isOver) return never();
      if (list && Array.isArray(value)) return inTurns(budget, value, priceFor(context, info));
      if (json) budget.countAnswer(sizeOf(value));
      return value;
    };
    // Its list has paid for an object, but all those of a batch arrive at once.
    const resume = (value: unknown): unknown => inTurn(budget, value, priceFor(context, info));
    const fail = (error: unknown): Promise<never> => {
      if (budget.isOver) return never();
      if (error instanceof ApiError) budget.countError(error);
      throw error;
    };
    try {
      for (const name in args) budget.spend(costOfArgument(args[name]));
      const work = (): unknown => resolve(source, args, context, info);
      const value = field.extensions.runsAlone ? budget.alone(work) : work();
      return value instanceof Promise ? value.then(object ? resume : count, fail) : count(value);
    } catch (error) {
      return fail(error);
    }
  };
}

const pricesFor = perRequest(() => new Map<readonly FieldNode[], Price>());

function priceFor(context: Context, info: GraphQLResolveInfo): Price {
  const prices = pricesFor(context);
  const price = prices.get(info.fieldNodes) ?? priceOf(info);
  prices.set(info.fieldNodes, price);
  return price;
}

/** Pays for a whole list, and then hands it to the executor a slice at a time. */
function inTurns(budget: Budget, items: unknown[], price: Price): unknown[] {
  budget.spend(items.length * price.cost);
  return items.map((item) => inTurn(budget, item, price));
}

function inTurn(budget: Budget, item: unknown, { plain, effort }: Price): unknown {
  const release = (): unknown => (budget.isOver ? never() : item);
  return budget.turn(plain * budget.terms.pace.plainField + effort)?.then(release) ?? release();
}
