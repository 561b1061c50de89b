import { JsonText } from '../../api/json-text.js';
import type { OptionalText } from '../../api/filter.js';
import { type Order, Prisma } from '../../db/generated/client.js';
import { columnsOf } from '../../db/sql.js';
import { quote } from '../../formats/format-error.js';
import { mainBranchOf, orderFieldsOf, type Suite } from '../suites/suite.js';

export type { Order };

/** Each order field's value, by the field's name. */
export type OrderFields = Record<string, string>;

export const ORDER_COLUMNS = columnsOf('order', Prisma.OrderScalarFieldEnum, 'metadata');

export const metadataOf = (order: Order): JsonText => new JsonText(order.metadata as string);

export const fieldsOf = (order: Order): OrderFields => order.fields as OrderFields;

export const positionOf = ({ position }: Order): number | null =>
  position === null ? null : Number(position);

/** An order's `branch` for the name that someone gives: null for the main line. */
export const branchIn = (suite: Suite, name: OptionalText): string | null =>
  name && name !== mainBranchOf(suite) ? name : null;

/** The values in the sequence that the suite lists its order fields. */
export function valuesOf(suite: Suite, fields: OrderFields): string[] {
  return orderFieldsOf(suite).map(({ name }) => fields[name] ?? '');
}

/** How a message names an order. */
export function describeOrder(suite: Suite, fields: OrderFields): string {
  return valuesOf(suite, fields).map(quote).join(', ');
}
