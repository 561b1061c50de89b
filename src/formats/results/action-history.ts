// github-action-benchmark's data.js, which is one assignment of JSON. It is parsed, never run.
import { unexpected } from '../messages.js';
import { parseJson } from '../syntax/json/read.js';
import { parseTime } from '../syntax/time.js';
import { Collector, type OwnMetrics } from './collector.js';
import { addToolResults } from './harnesses/action/tools.js';
import { readBenches } from './harnesses/action/custom.js';
import { asEntries, asName, asObject, type JsonObject, member } from './reading/json-values.js';

export interface ActionEntry {
  hash: string;
  subject: string | null;
  author: string | null;
  commitTime: Date | null;
  /** When the benchmarks ran. */
  time: Date;
  /** Entries of a version 2 report. */
  tests: Record<string, unknown>[];
}

export interface ActionHistory {
  repository: string | undefined;
  ownMetrics: OwnMetrics;
  warnings: string[];
  /** Each list's entries are in the file's sequence. */
  lists: { name: string; entries: ActionEntry[] }[];
}

const ASSIGNMENT = /^(?:\s|\/\/.*[\r\n])*window\.BENCHMARK_DATA\s*=/;
// With `external-data-json-path`, the action writes the JSON alone.
const BARE = /^\s*\{\s*"(?:lastUpdate|repoUrl|entries)"\s*:/;

/** Gives undefined if the text is no such file. */
export function readActionHistory(text: string): ActionHistory | undefined {
  const assignment = ASSIGNMENT.exec(text)?.[0];
  if (assignment === undefined && !(BARE.test(text) && text.includes('"benches"'))) return undefined;
  // The assignment is blanked, not cut, so that the parser's places hold.
  const json = (assignment ?? '').replace(/[^\r\n]/g, ' ') + text.slice(assignment?.length).trimEnd();
  const { entries, repoUrl } = asObject(parseJson(json.replace(/;$/, '')), 'The history');
  const results = new Collector();
  const lists = Object.entries(asObject(entries, "The history's 'entries'")).map(([name, list]) => ({
    name,
    entries: asEntries(list, `entries[${JSON.stringify(name)}]`).map(([entry, where]) =>
      readEntry(entry, where, results),
    ),
  }));
  const repository = textOf(repoUrl) ?? undefined;
  return { repository, ownMetrics: results.ownMetrics, warnings: results.warnings(), lists };
}

function readEntry(entry: JsonObject, where: string, results: Collector): ActionEntry {
  const { id, message, author, timestamp } = asObject(entry.commit, `${where}.commit`);
  const benches = readBenches(entry.benches, `${where}.benches`, results);
  addToolResults(textOf(entry.tool) ?? '', benches, results);
  return {
    hash: asName(id, `${where}.commit.id`).trim(),
    subject: textOf(textOf(message)?.replace(/[\r\n].*/s, '')),
    author: textOf(member(author, 'name')) ?? textOf(member(author, 'username')),
    commitTime: textOf(timestamp) === null ? null : readTime(timestamp, `${where}.commit.timestamp`),
    time: readTime(entry.date, `${where}.date`),
    tests: results.takeTests(),
  };
}

function textOf(value: unknown): string | null {
  return typeof value === 'string' ? value.trim() || null : null;
}

function readTime(value: unknown, where: string): Date {
  if (typeof value === 'string') return parseTime(value, where);
  const time = new Date(typeof value === 'number' ? value : NaN);
  if (time.getUTCFullYear() >= 1970 && time.getUTCFullYear() <= 9999) return time;
  throw unexpected(where, value, 'a time in milliseconds since 1970');
}
