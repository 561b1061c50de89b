import { isJsonObject } from '../../../syntax/json/read.js';
import type { Adapter } from '../../adapter.js';
import { type Collector, FAIL } from '../../collector.js';
import {
  asEntries,
  asList,
  asName,
  hasEntryWith,
  type JsonObject,
  member,
} from '../../reading/json-values.js';
import { addRows, type Row } from '../../reading/rows.js';
import { taskSamples } from './tinybench-result.js';

const JOINER = ' > ';

export const vitest: Adapter<unknown> = {
  format: 'Vitest JSON',
  recognises(document) {
    const files = member(document, 'testResults');
    if (isJsonObject(files)) return Object.values(files).some((list) => hasEntryWith(list, 'rank'));
    return (
      hasEntryWith(member(document, 'files'), 'groups') ||
      [files].flat().some((file) => hasEntryWith(member(file, 'assertionResults'), 'benchmarks'))
    );
  },
  read(document, results) {
    const files = member(document, 'testResults');
    if (Array.isArray(files)) addRows(rowsOfTests(files, results), results);
    else
      addRows(isJsonObject(files) ? rowsOfSuites(files) : rowsOfGroups(member(document, 'files')), results);
  },
};

/** A benchmark that threw is listed with no figures. One that was skipped is not listed. */
function rowOf(titles: string[], [benchmark, where]: [JsonObject, string]): Row {
  const samples = taskSamples(benchmark, where);
  return {
    name: [...titles, asName(benchmark.name, `${where}.name`)].filter(Boolean).join(JOINER),
    samples: samples.length > 0 ? samples : [{ execution_status: FAIL }],
  };
}

/** From `--reporter=json`, before there was `--outputJson`. */
function rowsOfSuites(suites: JsonObject): Row[] {
  return Object.entries(suites).flatMap(([suite, list]) =>
    asEntries(list, `testResults.${suite}`).map((entry) => rowOf([suite.trim()], entry)),
  );
}

/** From `--outputJson`, up to version 4. */
function rowsOfGroups(files: unknown): Row[] {
  return asEntries(files, 'files')
    .flatMap(([file, where]) => asEntries(file.groups, `${where}.groups`))
    .flatMap(([{ fullName, benchmarks }, where]) => {
      const titles = fullName === '' ? [] : [asName(fullName, `${where}.fullName`)];
      return asEntries(benchmarks, `${where}.benchmarks`).map((entry) => rowOf(titles, entry));
    });
}

/** From `--reporter=json` since version 5, in which tests run the benchmarks. */
function rowsOfTests(list: unknown[], results: Collector): Row[] {
  const files = asEntries(list, 'testResults').map(([file, where]) => ({
    file,
    where,
    steps: asName(file.name, `${where}.name`).split(/[/\\]/),
  }));
  // The paths are absolute, and differ from one checkout to the next. Only what tells files apart may be used.
  const parted = files[0]?.steps.findIndex((step, at) => files.some(({ steps }) => steps[at] !== step)) ?? -1;
  return files.flatMap(({ file, where, steps }) => {
    const base = steps.at(-1) ?? '';
    const folder = steps.slice(parted, -1).map((step) => `${step}/`);
    const tests = asEntries(file.assertionResults, `${where}.assertionResults`);
    if (tests.length === 0 && file.status === 'failed') results.mayLackResults(base);
    return tests
      .flatMap(([test, path]) => rowsOfTest(base, test, path, results))
      .map((row) => ({ ...row, longName: folder.join('') + row.name }));
  });
}

function rowsOfTest(file: string, test: JsonObject, where: string, results: Collector): Row[] {
  const titles = [...asList(test.ancestorTitles ?? [], `${where}.ancestorTitles`), test.title].map(String);
  const name = [file, ...titles].join(JOINER);
  if (test.status === 'failed') results.mayLackResults(name);
  else if (test.status !== 'passed') results.skip(name);
  return asEntries(test.benchmarks ?? [], `${where}.benchmarks`).flatMap(([group, path]) => {
    const isNamed = typeof group.name === 'string' && group.name !== titles.join(JOINER);
    return (
      asEntries(group.tasks, `${path}.tasks`)
        // These were stored by an earlier run, to compare with.
        .filter(([task]) => task.fromStore !== true)
        .map((entry) => rowOf(isNamed ? [name, String(group.name)] : [name], entry))
    );
  });
}
