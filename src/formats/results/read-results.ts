import { FormatError } from '../format-error.js';
import type { Adapter } from './adapter.js';
import { Collector, type OwnMetrics } from './collector.js';
import { goJson } from './harnesses/go/json.js';
import { JSON_HARNESSES, TEXT_HARNESSES } from './harnesses/list.js';
import { noResultsError, otherKindIn } from './other-kinds.js';
import { findJson, type JsonAndLogs, type JsonDocument } from './reading/find-json.js';
import { splitLines } from './reading/lines.js';
import { isOnlyTextResults, isSurelyTextResult, textResults } from './text-results.js';

export interface Results {
  /** For people, such as `hyperfine JSON`. */
  format: string;
  /** Entries of a version 2 report. */
  tests: Record<string, unknown>[];
  ownMetrics: OwnMetrics;
  warnings: string[];
}

/** An adapter with the part of the file that it has recognised. */
interface Part {
  format: string;
  read(results: Collector): void;
}

/** Reads text results or a harness's output, recognised by content. */
export function readResults(text: string): Results {
  const lines = splitLines(text);
  const found = findJson(lines);
  const hasJson = found.documents.length + found.faults.length > 0;
  const results = new Collector();
  const parts = !hasJson && isOnlyTextResults(lines) ? [] : harnessParts(found, results);
  if (parts.length === 0) {
    const otherKind = otherKindIn(found);
    if (otherKind === undefined && found.faults[0]) throw found.faults[0].error;
    if (otherKind !== undefined || hasJson || !textResults.recognises(lines))
      throw noResultsError(otherKind, lines[0]);
    parts.push(...partsOf([textResults], lines));
  }

  for (const part of parts) part.read(results);
  const format = [...new Set(parts.map((part) => part.format))].join(' and ');
  const tests = results.takeTests();
  const warnings = results.warnings();
  if (tests.length === 0)
    throw new FormatError([`No results were found in this ${format} output`, ...warnings].join('. '));
  return { format, tests, ownMetrics: results.ownMetrics, warnings };
}

/** There may be several, since one `cargo bench` or one CI job may run several harnesses. */
function harnessParts({ documents, faults, logs }: JsonAndLogs, results: Collector): Part[] {
  const json = partsOf([goJson], documents);
  for (const document of documents) {
    const [part] = partsOf(JSON_HARNESSES, document.value);
    if (part) json.push(documents.length > 1 ? namingLine(part, document) : part);
    else if (!document.isOneLine && !goJson.recognises([document]))
      results.warnOf('JSON of no known harness was left out', `line ${document.line.number}`);
  }
  const text = partsOf(TEXT_HARNESSES, logs).filter(({ format }) => {
    const isTwice = json.some((part) => part.format === `${format} JSON`);
    if (isTwice) results.warn(`The file has ${format} results as text and as JSON; only the JSON was read`);
    return !isTwice;
  });
  const fault = faults.find(({ isSurelyJson }) => isSurelyJson)?.error;
  if (fault && text.length === 0) throw fault;
  if (fault) results.warn(`Some JSON was left out. ${fault.message}`);
  const parts = [...text, ...json];
  for (const line of parts.length > 0 ? logs.filter(isSurelyTextResult) : []) {
    results.warnOf("Text results among a harness's output were left out", line.text);
  }
  return parts;
}

function partsOf<Input>(adapters: Adapter<Input>[], input: Input): Part[] {
  return adapters
    .filter((adapter) => adapter.recognises(input))
    .map((adapter) => ({
      format: adapter.format,
      read(results) {
        adapter.read(input, results);
      },
    }));
}

function namingLine(part: Part, { line }: JsonDocument): Part {
  return {
    format: part.format,
    read(results) {
      try {
        part.read(results);
      } catch (error) {
        if (!(error instanceof FormatError)) throw error;
        throw new FormatError(`In the JSON that starts on line ${line.number}, ${error.message}`);
      }
    },
  };
}
