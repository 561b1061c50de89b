import { unexpected } from '../../../messages.js';
import type { Adapter } from '../../adapter.js';
import type { Collector } from '../../collector.js';
import { asEntries, asName, asNumber, type JsonObject, member } from '../../reading/json-values.js';
import { seemsBiggerIsBetter } from '../../figures/own.js';
import { toBytes } from '../../figures/units.js';
import { standardFigure } from '../../figures/standard.js';

/** One of github-action-benchmark's results, in the file that it is given or in its history. */
export interface Bench {
  name: string;
  value: number;
  unit: string;
  extra: string;
}

export const actionCustom: Adapter<unknown> = {
  format: 'github-action-benchmark JSON',
  recognises: (document) => Array.isArray(document) && document.some(isBench),
  read(document, results) {
    const benches = readBenches(document, '', results);
    addByUnit(benches, results);
    for (const { unit } of benches) {
      if (standardFigure(1, unit) ?? toBytes(1, unit) ?? seemsBiggerIsBetter(unit)) continue;
      results.warnOf('Unless the suite says otherwise, smaller is taken to be better for the units', unit);
    }
  },
};

function isBench(item: unknown): boolean {
  const value = member(item, 'value');
  const hasFigure = typeof value === 'number' || (value !== undefined && member(item, 'unit') !== undefined);
  return hasFigure && member(item, 'name') !== undefined;
}

export function readBenches(list: unknown, where: string, results: Collector): Bench[] {
  return asEntries(list, where).flatMap(([entry, path]) => {
    const name = asName(entry.name, `${path}.name`);
    if (entry.value != null) return [toBench(name, entry, path)];
    results.warnOf('Results that have no value were left out', name);
    return [];
  });
}

function toBench(name: string, entry: JsonObject, where: string): Bench {
  const unit = entry.unit ?? '';
  if (typeof unit !== 'string') throw unexpected(`${where}.unit`, unit, "a unit such as 'ms'");
  const extra = typeof entry.extra === 'string' ? entry.extra : '';
  return { name, value: asNumber(entry.value, `${where}.value`), unit: unit.trim(), extra };
}

/** A time or a rate has its own direction, so `biggerIsBetter` is only for other units. */
export function addByUnit(benches: Bench[], results: Collector, biggerIsBetter?: boolean): void {
  for (const { name, value, unit } of benches) {
    const [metric, stored] = standardFigure(value, unit) ?? [
      results.ownMetric(unit, unit || null, biggerIsBetter),
      value,
    ];
    results.claim(name, metric);
    results.addValue(name, metric, stored);
  }
}
