import type { Context } from '../../../api/context.js';
import { conflict } from '../../../api/errors.js';
import type { Transaction } from '../../../db/client.js';
import { quote } from '../../../formats/format-error.js';
import { readSuiteDefinition, type SuiteDefinition } from '../../../formats/suite/definition.js';
import { alterSuite } from '../../suites/service.js';
import { storeDefinition } from '../../suites/store-definition.js';
import { definitionOf, getMetric, orderFieldsOf, type Suite } from '../../suites/suite.js';
import { readLinks, saveLinks, suiteNameFor } from '../links.js';
import type { LntSuite } from '../source/suites.js';
import type { Omissions } from './omissions.js';
import type { Task } from './task.js';

/** Makes the suite, or adds what it lacks. What its definition here says already stands. */
export async function importSuite(
  context: Context,
  lnt: LntSuite,
  omissions: Omissions,
): Promise<Pick<Task, 'suite' | 'metrics'>> {
  const theirs = readSuiteDefinition({
    format_version: '2',
    name: suiteNameFor(lnt.name),
    metrics: lnt.metrics.map(({ written }) => written),
    run_fields: [
      ...lnt.orderFields.map((name) => ({ name, order: true })),
      ...lnt.runFields.map((name) => ({ name })),
    ],
    machine_fields: lnt.machineFields.map((name) => ({ name })),
  });
  const someTests = await lnt.tables.where('Test', '"ID" <= 500');

  return alterSuite(context, theirs.name, async (tx, stored) => {
    if (stored) await refuseAnotherLnt(tx, stored, someTests);
    const suite = await storeDefinition(tx, stored, stored ? extend(stored, theirs, lnt) : theirs);
    const metrics = lnt.metrics.map(({ id, written }) => {
      const metric = getMetric(suite, written.name);
      if (metric.type !== written.type)
        throw clash(
          `metric ${quote(written.name)} is a ${String(written.type)} in LNT, but a ${metric.type} here`,
        );
      if (metric.biggerIsBetter !== written.bigger_is_better)
        omissions.add(
          "Metrics whose bigger_is_better stays as it is here, and not as LNT's",
          quote(metric.name),
        );
      return { lntId: id, column: written.name, metric };
    });
    const names = metrics.map(({ metric }) => metric.name);
    const twice = names.find((name, i) => names.indexOf(name) !== i);
    if (twice) throw clash(`LNT has both ${quote(twice)} and one of its aliases as metrics`);
    await saveLinks(tx, suite, 'suite', [{ lntId: 0, targetId: suite.id, seen: { metrics: names } }]);
    return { suite, metrics };
  });
}

const clash = (how: string): Error =>
  conflict(`The suite of that name here does not fit: ${how}. Change its definition, or delete it`);

function extend(stored: Suite, theirs: SuiteDefinition, lnt: LntSuite): SuiteDefinition {
  const [here, there] = [orderFieldsOf(stored).map(({ name }) => name), lnt.orderFields].map((names) =>
    names.map(quote).join(', '),
  );
  if (here !== there) throw clash(`the order fields are ${String(there)} in LNT, but ${String(here)} here`);

  const ours = definitionOf(stored);
  const union = <Item extends { name: string; aliases?: string[] }>(kept: Item[], given: Item[]): Item[] => [
    ...kept,
    ...given.filter(({ name }) => !kept.some((each) => each.name === name || each.aliases?.includes(name))),
  ];
  return readSuiteDefinition({
    ...ours,
    metrics: union(ours.metrics, theirs.metrics),
    run_fields: union(ours.run_fields, theirs.run_fields),
    machine_fields: union(ours.machine_fields, theirs.machine_fields),
  });
}

/** LNT neither renames nor deletes a test, so an id with another name shows that all the ids mean other things. */
async function refuseAnotherLnt(
  tx: Transaction,
  suite: Suite,
  tests: { ID: number; Name: string | null }[],
): Promise<void> {
  const links = await readLinks(
    tx,
    suite,
    'test',
    tests.map(({ ID }) => ID),
  );
  for (const { ID, Name } of tests) {
    const before = links.get(ID)?.seen.name;
    if (before === undefined || before === Name) continue;
    throw conflict(
      `It was imported from another LNT database, whose test ${ID} is ${quote(before)} and not ${quote(Name ?? '')}. ` +
        'A suite can come from only one',
    );
  }
}
