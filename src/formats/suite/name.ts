import { completeDefinition } from './rules.js';
import { readShape } from './shape.js';

/** Refuses a name that no suite could have, by trying it in the smallest definition. */
export function checkSuiteName(name: string, where: string): void {
  const locate = (): string => where;
  const definition = { format_version: '2', name, run_fields: [{ name: 'order', order: true }] };
  completeDefinition(readShape(definition, locate), locate);
}
