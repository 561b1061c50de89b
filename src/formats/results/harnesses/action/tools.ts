// Undoes what github-action-benchmark did to each harness's results, so that a history which moves in has the
// names and metrics that the harness's own output will get.
import { parseJson } from '../../../syntax/json/read.js';
import { addByUnit, type Bench } from './custom.js';
import type { Collector } from '../../collector.js';
import { googleBenchmark } from '../cpp/google-benchmark.js';
import { goSample } from '../go/figures.js';
import { jmh } from '../jmh.js';
import { varyingKeys } from '../../reading/varying.js';

const GO_NAME = /^(\S+)(?: \((\S+)\))?(?: - (\S+))?$/;
const AGGREGATE = /^(.+)_(mean|median|stddev|cv)$/;
const JMH_PARAMETERS = /^(.+?) \( (\{.*\}) \)$/s;

export function addToolResults(tool: string, benches: Bench[], results: Collector): void {
  if (tool === 'go') addGo(benches, results);
  else if (tool === 'googlecpp') addGoogle(benches, results);
  else if (tool === 'jmh') jmh.read(benches.map(toJmh), results);
  else if (tool === 'julia') addJulia(benches, results);
  else if (tool === 'pytest') addByUnit(benches.map(toMeanTime), results);
  else if (tool === 'benchmarkluau') addByUnit(benches.map(withoutDigitsInUnit), results);
  else addByUnit(benches, results, tool.startsWith('custom') ? /bigger/i.test(tool) : undefined);
}

/** The number after a word in `extra`, such as `threads: 4`. */
function extraNumber({ extra }: Bench, word: string): number | undefined {
  const text = new RegExp(`^${word}[:=] ?([\\d.e+-]+)`, 'm').exec(extra)?.[1];
  return text === undefined ? undefined : Number(text);
}

function toMeanTime(bench: Bench): Bench {
  return bench.unit === 'iter/sec' ? { ...bench, value: 1 / bench.value, unit: 's' } : bench;
}

function withoutDigitsInUnit(bench: Bench): Bench {
  return { ...bench, unit: bench.unit.replace(/^\d+/, '') };
}

/** The first figure's `unit` has the rest of Go's line in it. Newer versions then list each figure again. */
function addGo(benches: Bench[], results: Collector): void {
  const rows: { name: string; cpus: string; figures: Map<string, number>; listed: Set<string> }[] = [];
  for (const bench of benches) {
    const [, base = bench.name, path, listedUnit] = GO_NAME.exec(bench.name) ?? [];
    const name = path === undefined ? base : `${path}/${base}`;
    if (path === undefined) {
      results.warnOf(
        "Go's output gives the tests PACKAGE/NAME, but the history has no package for these; rename them to continue it",
        name,
      );
    }
    let row = rows.at(-1);
    if (listedUnit === undefined || row?.name !== name || row.listed.has(listedUnit)) {
      const cpus = /^(\d+) procs/m.exec(bench.extra)?.[1];
      rows.push((row = { name, cpus: cpus ? `-${cpus}` : '', figures: new Map(), listed: new Set() }));
    }
    if (listedUnit !== undefined) row.listed.add(listedUnit);
    const words = `${bench.value} ${bench.unit}`.split(/\s+/);
    for (let at = 0; at < words.length; at += 2) row.figures.set(words[at + 1] ?? '', Number(words[at]));
  }
  const withCpus = varyingKeys(rows.map(({ name, cpus }) => [name, cpus]));
  for (const { name, cpus, figures } of rows) {
    results.addSample(withCpus.has(name) ? name + cpus : name, goSample(figures, results));
  }
}

function addGoogle(benches: Bench[], results: Collector): void {
  const names = new Set(benches.map(({ name }) => name));
  const benchmarks = benches.map((bench) => {
    const [, base = '', aggregate] = AGGREGATE.exec(bench.name) ?? [];
    const isAggregate = names.has(`${base}_mean`) && names.has(`${base}_stddev`);
    return {
      run_name: isAggregate ? base : bench.name,
      run_type: isAggregate ? 'aggregate' : 'iteration',
      aggregate_name: aggregate,
      real_time: bench.value,
      cpu_time: extraNumber(bench, 'cpu'),
      time_unit: bench.unit.replace(/\/iter$/, ''),
    };
  });
  googleBenchmark.read({ benchmarks }, results);
}

function toJmh(bench: Bench): object {
  const [, benchmark = bench.name, parameters = '{}'] = JMH_PARAMETERS.exec(bench.name) ?? [];
  const entry = {
    // The history does not tell the modes that give a time apart.
    mode: bench.unit.startsWith('ops/') ? 'thrpt' : 'avgt',
    threads: extraNumber(bench, 'threads') ?? 1,
    primaryMetric: { score: bench.value, scoreUnit: bench.unit },
  };
  try {
    return { ...entry, benchmark, params: parseJson(parameters) };
  } catch {
    return { ...entry, benchmark: bench.name };
  }
}

function addJulia(benches: Bench[], results: Collector): void {
  for (const bench of benches) {
    addByUnit([bench], results);
    const [memory, allocations, collecting] = ['memory', 'allocs', 'gctime'].map((word) =>
      extraNumber(bench, word),
    );
    if (memory !== undefined) results.addValue(bench.name, 'mem_bytes', memory);
    if (allocations !== undefined) results.addValue(bench.name, 'allocations', allocations);
    if (collecting !== undefined) results.addValue(bench.name, results.ownMetric('gctime', 'ns'), collecting);
  }
}
