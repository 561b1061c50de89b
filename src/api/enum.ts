import type { EnumRef } from '@pothos/core';
import { builder, type SchemaTypes } from './builder.js';

/** A GraphQL enum of a service's own values: `fixed` appears as `FIXED`, and the sort `-order` as `ORDER_DESC`. */
export function enumOf<Value extends string>(
  name: string,
  description: string,
  meanings: Record<Value, string>,
): EnumRef<SchemaTypes, Value> {
  const values = Object.entries<string>(meanings).map(([value, meaning]) => {
    const capitals = value.replace(/^-(.*)/, '$1_desc').toUpperCase();
    return [capitals, { value: value as Value, description: meaning }] as const;
  });
  return builder.enumType(name, { description, values: Object.fromEntries(values) }) as EnumRef<
    SchemaTypes,
    Value
  >;
}
