import type { Block } from './block.js';

const MODIFIERS = /:[ukhpPGHSDIWe]+$/;

/** By an event's type, then its config. */
const STANDARD_NAMES = [
  ['cycles', 'instructions', 'cache-references', 'cache-misses', 'branches', 'branch-misses', 'bus-cycles'],
  ['cpu-clock', 'task-clock', 'page-faults', 'context-switches', 'cpu-migrations'],
];

/** A different name for each event. Modifiers go where they can, so that `cycles:P` compares with `cycles`. */
export function eventNames(attributes: Block[], descriptions: Block | undefined): string[] {
  const described = descriptions ? readNames(descriptions) : [];
  const full = attributes.map((attribute, index) => described[index] ?? standardName(attribute));
  const short = full.map((name) => name.replace(MODIFIERS, ''));
  return short
    .map((name, index) => (short.indexOf(name) === short.lastIndexOf(name) ? name : (full[index] ?? name)))
    .map((name, index, names) => (names.indexOf(name) === index ? name : `${name} #${index + 1}`));
}

function readNames(descriptions: Block): string[] {
  const attributeSize = descriptions.u32(4);
  const names: string[] = [];
  for (let at = 8; names.length < descriptions.u32(0);) {
    at += attributeSize;
    const idCount = descriptions.u32(at);
    const length = descriptions.u32(at + 4);
    names.push(descriptions.part(at + 8, length).string(0));
    at += 8 + length + 8 * idCount;
  }
  return names;
}

function standardName(attribute: Block): string {
  const type = attribute.u32(0);
  return STANDARD_NAMES[type]?.[attribute.size(8)] ?? `event-${type}-0x${attribute.u64(8).toString(16)}`;
}
