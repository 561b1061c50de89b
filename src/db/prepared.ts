export interface Statement {
  text: string;
  values: unknown[];
  /** Has each connection keep it. */
  name?: string;
}

const names = new Map<string, string>();

/**
 * Saves parsing and planning a statement each time, which takes longer than running a look-up does. It is only for one
 * of fixed text that finds rows by key, as PostgreSQL will come to use one plan for all values.
 */
export function prepared({ text, values }: Statement): Statement {
  const name = names.get(text) ?? `lntq ${names.size}`;
  names.set(text, name);
  return { name, text, values };
}
