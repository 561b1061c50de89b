import { FormatError, quote } from '../format-error.js';
import { pathText, unexpected, type Path } from '../messages.js';
import type { SuiteDefinition } from './definition.js';
import type { WrittenSuite } from './schema.js';
import type { Locate } from './shape.js';

// An order's sort key holds all its fields and must fit in a database index.
const MAX_ORDER_FIELDS = 5;

export type WrittenMetric = NonNullable<WrittenSuite['metrics']>[number];

/** Fills in the defaults that depend on other fields, and checks the fields against each other. */
export function completeDefinition(written: WrittenSuite, locate: Locate): SuiteDefinition {
  const metrics = written.metrics ?? [];
  const statuses = metrics.filter(({ type }) => type === 'Status').map(({ name }) => name);
  const suite: SuiteDefinition = {
    format_version: '2',
    name: written.name,
    main_branch: written.main_branch,
    repository: written.repository,
    metrics: metrics.map((metric) => ({
      ...withDisplayName(metric),
      status_field: metric.status_field === undefined ? defaultStatus(metric, statuses) : metric.status_field,
    })),
    run_fields: (written.run_fields ?? []).map(withDisplayName),
    machine_fields: (written.machine_fields ?? []).map(withDisplayName),
  };
  checkNames(suite, locate);
  checkOrderFields(suite, locate);
  checkStatusFields(suite, statuses, locate);
  return suite;
}

function withDisplayName<Item extends { name: string; display_name?: string | null }>(
  item: Item,
): Item & { display_name: string } {
  return { ...item, display_name: item.display_name?.trim() ? item.display_name : item.name };
}

export function defaultStatus({ name, type }: WrittenMetric, statuses: string[]): string | null {
  if (type === 'Status') return null;
  const word = firstWord(name);
  const candidates = statuses.filter((status) => firstWord(status) === word);
  const closest = [`${name}_status`, `${word}_status`].find((status) => candidates.includes(status));
  return closest ?? candidates[0] ?? null;
}

function firstWord(name: string): string {
  return name.replace(/[_ .-].*/s, '');
}

function checkNames(suite: SuiteDefinition, locate: Locate): void {
  const namesIn = (list: 'metrics' | 'run_fields' | 'machine_fields'): [string, Path][] =>
    suite[list].map(({ name }, index) => [name, [list, index, 'name']]);
  const aliases = suite.metrics.flatMap((metric, index) =>
    metric.aliases.map((alias, position): [string, Path] => [alias, ['metrics', index, 'aliases', position]]),
  );
  checkFree([[suite.name, ['name']]], ['admin', 'openapi'], locate);
  checkFree([...namesIn('metrics'), ...aliases], ['name', 'profile'], locate);
  checkFree(namesIn('run_fields'), ['start_time', 'end_time', 'order_position'], locate);
  checkFree(namesIn('machine_fields'), ['name'], locate);
}

function checkFree(names: [string, Path][], reserved: string[], locate: Locate): void {
  const taken = new Map<string, Path>();
  for (const [name, path] of names) {
    const earlier = taken.get(name);
    if (earlier || reserved.includes(name)) {
      const reason = earlier ? `a duplicate of ${pathText(earlier)}` : 'which is reserved';
      throw new FormatError(`${locate(path)} is ${quote(name)}, ${reason}; choose another name`);
    }
    taken.set(name, path);
  }
}

function checkOrderFields({ run_fields: fields }: SuiteDefinition, locate: Locate): void {
  const count = fields.filter((field) => field.order).length;
  if (count < 1 || count > MAX_ORDER_FIELDS) {
    throw new FormatError(
      `${locate(['run_fields'])} has ${count === 0 ? 'no order field' : `${count} order fields`}; ` +
        `expected 1 to ${MAX_ORDER_FIELDS} fields with 'order: true'`,
    );
  }
  fields.forEach(({ name, order, sort }, index) => {
    if (order && name === 'tag') {
      const where = locate(['run_fields', index, 'name']);
      throw new FormatError(`${where} is 'tag', which is reserved for an order's tag; choose another name`);
    }
    if (!order && sort === 'arrival') {
      throw unexpected(locate(['run_fields', index, 'sort']), sort, "it only on a field with 'order: true'");
    }
  });
}

function checkStatusFields({ metrics }: SuiteDefinition, statuses: string[], locate: Locate): void {
  metrics.forEach(({ name, status_field: status }, index) => {
    if (status === null || (status !== name && statuses.includes(status))) return;
    const choices = statuses.filter((other) => other !== name).join(', ') || 'the suite has none';
    throw unexpected(
      locate(['metrics', index, 'status_field']),
      status,
      `null or a Status metric (${choices})`,
    );
  });
}
