// Saying what a file seems to be, when it is nothing that can be read.
import { FormatError, quote } from '../format-error.js';
import { isJsonObject } from '../syntax/json/read.js';
import { goJson } from './harnesses/go/json.js';
import { JSON_HARNESSES, TEXT_HARNESSES } from './harnesses/list.js';
import type { JsonAndLogs } from './reading/find-json.js';
import type { Line } from './reading/lines.js';
import { isOnlyTextResults } from './text-results.js';

const GOOGLE = 'run it with --benchmark_out=out.json';
const HYPERFINE = 'run it with --export-json out.json';
const JMH = 'run it with -rf json';
const DOTNET = 'run it with --exporters json';

const BY_LINE: [RegExp, string][] = [
  [/^(?:<\?xml[^>]*>\s*)?<testsuites?[\s>]/, 'JUnit XML, which reports tests and not benchmarks'],
  [/^(?:<\?xml[^>]*>\s*)?<TestRun[\s>]/, 'a TRX file, which reports tests and not benchmarks'],
  [/^<(?:!doctype html|html[\s>])/i, 'an HTML page'],
  [/^window\.BENCHMARK_DATA\b/, "github-action-benchmark's history, which only 'lntq submit' takes"],
  [/^Benchmark\s+Time\s+CPU\s+Iterations/, `Google Benchmark's table; ${GOOGLE}`],
  [/^name,iterations,real_time/, `Google Benchmark's CSV; ${GOOGLE}`],
  [/^Time \((?:mean ± σ|abs ≡)\):|^\| Command \| Mean/, `hyperfine's summary; ${HYPERFINE}`],
  [/^command,mean,stddev/, `hyperfine's CSV; ${HYPERFINE}`],
  [/^# JMH version|^Benchmark\s.*\bMode\s+(?:Cnt\s+)?Score/, `JMH's log; ${JMH}`],
  [/^"Benchmark","Mode"/, `JMH's CSV; ${JMH}`],
  [/^BenchmarkDotNet[ =]v|^\| +Method +\|.* Mean /, `BenchmarkDotNet's summary; ${DOTNET}`],
  [/^Method[,;]Job[,;]/, `BenchmarkDotNet's CSV; ${DOTNET}`],
  [/^Name \(time in \S+\)/, "pytest-benchmark's table; run it with --benchmark-json out.json"],
  [
    /^name\s+hz\s+min\s+max/,
    "Vitest's table; run it with --outputJson out.json, or from Vitest 5 with --reporter=json",
  ],
  [/fastest\s+│ slowest\s+│ median/, "Divan's table"],
];

const BY_KEYS: [string[], string][] = [
  [['numTotalTests'], 'a test report of Jest or Vitest with no benchmarks in it'],
  [['lighthouseVersion'], 'a Lighthouse report'],
  [['metrics', 'root_group'], 'a summary of k6'],
  [['reason', 'typical'], "cargo-criterion's JSON; send the text that 'cargo bench' prints"],
  [['type', 'event'], "the JSON of Rust's test harness; send the text that 'cargo bench' prints"],
  [['test-run'], "Catch2's JSON, which has no benchmarks; run it with --reporter xml"],
];

/** To follow "It seems to be". Undefined if there is no telling. */
export function otherKindIn({ documents, faults, logs }: JsonAndLogs): string | undefined {
  if (documents.length + faults.length === 0 && isOnlyTextResults(logs)) return undefined;
  const known = BY_LINE.find(([sign]) => logs.some(({ text }) => sign.test(text)))?.[1];
  if (known !== undefined) return known;
  if (documents[0] && faults.length === 0) return kindOfJson(documents[0].value);
  const first = logs[0]?.text ?? '';
  if (/^<[?!a-z]/i.test(first)) return 'XML of another kind';
  const isTable = /^[^,\s][^,]*(?:,[^,]*){2,}$/.test(first) && logs.slice(0, 2).every(hasCommasOf(first));
  return isTable && logs.length > 1 ? 'CSV' : undefined;
}

const hasCommasOf =
  (first: string) =>
  ({ text }: Line): boolean =>
    text.split(',').length === first.split(',').length;

function kindOfJson(value: unknown): string {
  const object: unknown = Array.isArray(value) ? value[0] : value;
  const keys = isJsonObject(object) ? Object.keys(object) : [];
  const known = BY_KEYS.find(([signs]) => signs.every((key) => keys.includes(key)))?.[1];
  if (known !== undefined || keys.length === 0) return known ?? 'JSON with nothing in it';
  return `JSON of another kind, with keys such as ${keys.slice(0, 5).map(quote).join(', ')}`;
}

export function noResultsError(kind: string | undefined, first: Line | undefined): FormatError {
  const formats = [...JSON_HARNESSES, goJson, ...TEXT_HARNESSES].map(({ format }) => format);
  const start = first ? `Line ${first.number} is ${quote(first.text)}` : 'The file is empty';
  return new FormatError(
    `No results were found. ${kind === undefined ? start : `It seems to be ${kind}`}. ` +
      "Expected an LNT report, text results (lines such as 'lib/sort.exec 1.5') " +
      `or one of: ${formats.sort((a, b) => (a.toLowerCase() < b.toLowerCase() ? -1 : 1)).join(', ')}`,
  );
}
