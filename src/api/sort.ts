import { quote } from '../formats/format-error.js';
import { invalid } from './errors.js';

export interface Sort<Field> {
  field: Field;
  descending: boolean;
}

/** Reads `field` or `-field`. */
export function parseSort<Field extends string>(text: string, fields: readonly Field[]): Sort<Field> {
  const descending = text.startsWith('-');
  const field = fields.find((each) => each === (descending ? text.slice(1) : text));
  if (field) return { field, descending };
  throw invalid(
    `Cannot sort by ${quote(text)}; the choices are ${fields.join(', ')}, with '-' in front for descending`,
  );
}
