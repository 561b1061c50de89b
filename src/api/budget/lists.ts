import { getNullableType, type GraphQLType, isInputObjectType, isListType } from 'graphql';
import { isJsonObject } from '../../formats/syntax/json/read.js';
import { invalid } from '../errors.js';

const MAX_ITEMS = 100_000;

type Input = readonly [value: unknown, type: GraphQLType | undefined];

/** Refuses a read whose input has too many items. It comes before any check of them, which cannot be interrupted. */
export function checkListLengths(inputs: readonly Input[]): void {
  const count = itemsIn(inputs);
  if (count <= MAX_ITEMS) return;
  throw invalid(
    `The request's lists have ${count} items, past the limit of ${MAX_ITEMS}; send fewer at once`,
  );
}

function itemsIn(inputs: readonly Input[]): number {
  return inputs.reduce((sum, [value, given]) => {
    const type = getNullableType(given);
    if (isListType(type) && Array.isArray(value)) return sum + value.length;
    if (!isInputObjectType(type) || !isJsonObject(value)) return sum;
    return sum + itemsIn(Object.values(type.getFields()).map((field) => [value[field.name], field.type]));
  }, 0);
}
