import { actionCustom } from './action/custom.js';
import { bencher } from './bencher.js';
import { benchmarkDotNet } from './benchmarkdotnet.js';
import { catch2Text } from './cpp/catch2-text.js';
import { catch2Xml } from './cpp/catch2-xml.js';
import { googleBenchmark } from './cpp/google-benchmark.js';
import { goText } from './go/text.js';
import { hyperfine } from './hyperfine.js';
import { benchmarkJs } from './javascript/benchmark-js.js';
import { mitataJson } from './javascript/mitata-json.js';
import { mitataText } from './javascript/mitata-text.js';
import { tinybenchJson } from './javascript/tinybench-json.js';
import { tinybenchTable } from './javascript/tinybench-table.js';
import { vitest } from './javascript/vitest.js';
import { jmh } from './jmh.js';
import { lit } from './lit.js';
import { pytestBenchmark } from './pytest-benchmark.js';
import { cargoBench } from './rust/cargo-bench.js';
import { criterion } from './rust/criterion.js';
import { gungraunJson } from './rust/gungraun-json.js';
import { gungraunText } from './rust/gungraun-text.js';

/** The first that recognises a document reads it. tinybench is last, as it looks inside any wrapper. */
export const JSON_HARNESSES = [
  ...[googleBenchmark, hyperfine, pytestBenchmark, jmh, lit],
  ...[vitest, mitataJson, benchmarkDotNet, gungraunJson, bencher, actionCustom, tinybenchJson],
];

/** Each that recognises some lines reads them. */
export const TEXT_HARNESSES = [
  ...[goText, criterion, cargoBench, gungraunText],
  ...[tinybenchTable, benchmarkJs, mitataText, catch2Text, catch2Xml],
];
