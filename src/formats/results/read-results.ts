import { FormatError } from '../format-error.js';
import type { Adapter } from './adapter.js';
import { cargoBench } from './harnesses/rust/cargo-bench.js';
import { Collector, type OwnMetrics } from './collector.js';
import { criterion } from './harnesses/rust/criterion.js';
import { readJsonAt, startsJson } from './reading/find-json.js';
import { goBench } from './harnesses/go/text.js';
import { googleBenchmark } from './harnesses/cpp/google-benchmark.js';
import { hyperfine } from './harnesses/hyperfine.js';
import { jmh } from './harnesses/jmh.js';
import { type Line, splitLines } from './reading/lines.js';
import { lit } from './harnesses/lit.js';
import { pytestBenchmark } from './harnesses/pytest-benchmark.js';
import { isOnlyTextResults, isSurelyTextResult, textResults } from './text-results.js';

export interface Results {
  /** For people, such as `hyperfine JSON`. */
  format: string;
  /** Entries of a version 2 report. */
  tests: Record<string, unknown>[];
  ownMetrics: OwnMetrics;
  warnings: string[];
}

const JSON_HARNESSES = [googleBenchmark, hyperfine, pytestBenchmark, jmh, lit];
const TEXT_HARNESSES = [goBench, criterion, cargoBench];

/** Reads text results or a harness's output, recognised by content. */
export function readResults(text: string): Results {
  const lines = splitLines(text);
  const start = lines.find(startsJson);
  if (!start && isOnlyTextResults(lines)) return readWith(recognising([textResults], lines), lines, []);

  // A benchmark may log JSON, and a JSON string may quote a harness.
  const plain = lines.filter((line) => !startsJson(line) && !/^(?:#|"[^"]*"\s*:)/.test(line.text));
  const harnesses = recognising(TEXT_HARNESSES, plain);
  if (harnesses.length > 0) return readWith(harnesses, plain, plain);

  if (!start) return readWith(recognising([textResults], lines), lines, []);
  const { document, logs } = readJsonAt(text, start, lines);
  return readWith(recognising(JSON_HARNESSES, document).slice(0, 1), document, logs);
}

function recognising<Input>(adapters: Adapter<Input>[], input: Input): Adapter<Input>[] {
  return adapters.filter((adapter) => adapter.recognises(input));
}

/** Takes several adapters, since one `cargo bench` may run both Criterion and Rust's own harness. */
function readWith<Input>(adapters: Adapter<Input>[], input: Input, logs: Line[]): Results {
  if (adapters.length === 0) {
    const formats = [...JSON_HARNESSES, ...TEXT_HARNESSES].map((adapter) => adapter.format).join(', ');
    throw new FormatError(
      "No results were found. Expected an LNT report, text results (lines such as 'lib/sort.exec 1.5') " +
        `or one of: ${formats}`,
    );
  }
  const results = new Collector();
  for (const adapter of adapters) adapter.read(input, results);
  for (const line of logs.filter(isSurelyTextResult)) {
    results.warnOf("Text results among a harness's output were left out", line.text);
  }
  const format = adapters.map((adapter) => adapter.format).join(' and ');
  const tests = results.takeTests();
  const warnings = results.warnings();
  if (tests.length === 0)
    throw new FormatError([`No results were found in this ${format} output`, ...warnings].join('. '));
  return { format, tests, ownMetrics: results.ownMetrics, warnings };
}
