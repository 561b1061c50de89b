// A history's entries as reports, less what the suite has of them.
import { quote } from '../../../formats/format-error.js';
import { readReport, type Report } from '../../../formats/report/report.js';
import type { ActionEntry, ActionHistory } from '../../../formats/results/action-history.js';
import type { SuiteDefinition } from '../../../formats/suite/definition.js';
import { findMetric } from '../../../formats/suite/metrics.js';
import { withoutAddresses, withoutAddressesInName } from '../git/describe.js';
import type { ListedRun } from '../remote/routes.js';
import { firstOrderField } from '../suites/suite.js';

/** The parameters of a run that say where it came from, and what a later command may still add to it. */
const LIST = 'benchmark_list';
const SKIPPED = 'skipped_metrics';

export interface Run extends ActionEntry {
  machine: string;
  list: string;
}

const keyOf = (machine: string, list: unknown, hash: string, time: Date): string =>
  JSON.stringify([machine, list, hash, time]);

/** Entries that nothing tells apart make one run. */
export function runsOf({ lists }: ActionHistory, machine: string | undefined): Run[] {
  const runs = new Map<string, Run>();
  for (const { name: list, entries } of lists) {
    for (const entry of entries) {
      const run = { ...entry, list, machine: machine ?? list.trim() };
      const key = keyOf(run.machine, list, run.hash, run.time);
      runs.set(key, { ...run, tests: [...(runs.get(key)?.tests ?? []), ...run.tests] });
    }
  }
  return [...runs.values()];
}

/** A warning, if lists that share a machine have a test in common. */
export function sharedTestIn(runs: Run[]): string | undefined {
  const lists = new Map<string, string>();
  for (const { machine, list, tests } of runs) {
    for (const { name } of tests) {
      const key = JSON.stringify([machine, name]);
      const first = lists.get(key) ?? list;
      if (first !== list)
        return `The lists ${quote(first)} and ${quote(list)} both have the test ${quote(String(name))}, and on one machine they make one series; without --machine they stay apart`;
      lists.set(key, list);
    }
  }
  return undefined;
}

/** Gives the reports of what is new. If an earlier command had to skip a metric, that is new once the suite has it. */
export function newReports(runs: Run[], suite: SuiteDefinition, stored: ListedRun[]): Report[] {
  const missed = new Map<string, string[]>();
  for (const { machine, order, startTime, parameters } of stored) {
    const key = keyOf(machine, parameters[LIST], order, startTime);
    const skipped = typeof parameters[SKIPPED] === 'string' ? parameters[SKIPPED].split('\n') : [];
    missed.set(key, missed.get(key)?.filter((metric) => skipped.includes(metric)) ?? skipped);
  }
  return runs.flatMap((run) => {
    const earlier = missed.get(keyOf(run.machine, run.list, run.hash, run.time));
    const all = [...new Set(run.tests.flatMap(Object.keys))].filter((key) => key !== 'name');
    const wanted = all.filter((metric) => earlier?.includes(metric) ?? true);
    const taken = wanted.filter((metric) => findMetric(suite, metric));
    if (taken.length === 0 && (earlier || all.length > 0)) return [];
    const skipped = wanted.filter((metric) => !taken.includes(metric));
    return [reportOf(run, suite, taken, skipped)];
  });
}

function reportOf(run: Run, suite: SuiteDefinition, metrics: string[], skipped: string[]): Report {
  const tests = run.tests
    .map((test) => Object.entries(test).filter(([key]) => key === 'name' || metrics.includes(key)))
    .filter((members) => members.length > 1)
    .map((members) => Object.fromEntries(members));
  const document = {
    format_version: '2',
    machine: { name: run.machine },
    run: { [firstOrderField(suite)]: run.hash, [LIST]: run.list, [SKIPPED]: skipped.join('\n') || null },
    commit: {
      subject: run.subject && withoutAddresses(run.subject),
      author: run.author && withoutAddressesInName(run.author),
      time: run.commitTime?.toISOString(),
    },
    tests,
  };
  return readReport(document, suite, run.time);
}
