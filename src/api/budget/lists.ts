import { getNullableType, type GraphQLType, isInputObjectType, isListType } from 'graphql';
import { isJsonObject } from '../../formats/syntax/json/read.js';
import { closingQuote } from '../../formats/syntax/json/scan.js';
import { type ApiError, invalid } from '../errors.js';

const MAX_ITEMS = 100_000;

// More than any body has beside its lists.
const OTHER_MEMBERS = 100;

const tooMany = (): ApiError =>
  invalid(`The request's lists are past the limit of ${MAX_ITEMS} items in all; send fewer at once`);

/** Refuses JSON text that is plainly past the limit on items, and so saves parsing it. It is not for one that may hold a report. */
export function checkTextItems(text: string): void {
  for (let at = 0, commas = 0; at < text.length; at++) {
    if (text[at] === '"') at = closingQuote(text, at);
    else if (text[at] === ',' && ++commas > MAX_ITEMS + OTHER_MEMBERS) throw tooMany();
  }
}

type Input = readonly [value: unknown, type: GraphQLType | undefined];

/** Refuses a read whose input has too many items. It comes before any check of them, which cannot be interrupted. */
export function checkListLengths(inputs: readonly Input[]): void {
  if (itemsIn(inputs) > MAX_ITEMS) throw tooMany();
}

function itemsIn(inputs: readonly Input[]): number {
  return inputs.reduce((sum, [value, given]) => {
    const type = getNullableType(given);
    if (isListType(type) && Array.isArray(value)) return sum + value.length;
    if (!isInputObjectType(type) || !isJsonObject(value)) return sum;
    return sum + itemsIn(Object.values(type.getFields()).map((field) => [value[field.name], field.type]));
  }, 0);
}
