import { quote } from '../../../format-error.js';
import type { Adapter } from '../../adapter.js';
import { type Collector, FAIL, type Sample } from '../../collector.js';
import { withoutCpuCount } from './names.js';
import { type Line, lineError } from '../../reading/lines.js';
import { numberOn, secondsOn } from '../../figures/numbers.js';
import { standardFigure } from '../../figures/standard.js';

interface Row {
  name: string;
  sample: Sample;
}

const NAMED = /^(Benchmark(?!\p{Ll})[\p{L}\p{N}_]*(?:\/\S*|-\d+)?)(?:\s+(.*))?$/u;
const FIGURES = /^\d+\s+[-+]?(?:[\d.][\d.,e+-]*|NaN|Inf)\s+[^\s\d]/;
const OUTCOME = /--- (FAIL|SKIP):\s+(Benchmark\S*)/;
const PACKAGE_END = /^(ok|FAIL)\s+(\S+)\s+(?:[\d.]+s|\(cached\)|\[\w+ failed\])/;
const TEST_LOG = /^\S+\.go:\d+:/;
const TIME = /\sns\/op(?:\s|$)/;
// Go prints times in no other unit, so these mean an edited file or one cut short.
const ODD_TIME = /^(?:[mµμu]?s\/op|n|ns|ns\/o?)$/;
const EXPECTED = "expected a result such as 'BenchmarkSort-4 1000 53.3 ns/op'";

export const goBench: Adapter<Line[]> = {
  format: 'go test -bench',
  recognises: (lines) =>
    lines.some(
      ({ text }) =>
        TIME.test(text) || OUTCOME.exec(text)?.index === 0 || FIGURES.test(NAMED.exec(text)?.[2] ?? ''),
    ),
  read(lines, results) {
    for (const [path, own] of byPackage(lines, results)) {
      const rows = readRows(own, results);
      const measured = rows.filter((row) => row.sample.execution_status === undefined);
      const shorten = withoutCpuCount(measured.map((row) => row.name));
      for (const { name, sample } of rows) results.addSample((path && `${path}/`) + shorten(name), sample);
    }
  },
};

function byPackage(lines: Line[], results: Collector): Map<string, Line[]> {
  const packages = new Map<string, Line[]>();
  let path = '';
  let section: Line[] = [];
  const close = (next: string): void => {
    packages.set(path, (packages.get(path) ?? []).concat(section));
    path = next;
    section = [];
  };
  for (const line of lines) {
    const header = /^pkg:\s+(\S+)$/.exec(line.text)?.[1];
    const [, outcome, ended] = PACKAGE_END.exec(line.text) ?? [];
    if (header !== undefined) {
      // A benchmark that fails at once does so before its package's header.
      path ||= header;
      close(header);
    } else if (ended !== undefined) {
      if (outcome === 'FAIL') results.warnOf('Packages that failed may lack results', ended);
      path ||= ended;
      close('');
    } else section.push(line);
  }
  close('');
  return packages;
}

function readRows(lines: Line[], results: Collector): Row[] {
  const rows: Row[] = [];
  // What a benchmark prints comes between its name and its figures.
  let waiting: { name: string; rest: string; line: Line } | undefined;
  const checkNotCutShort = (): void => {
    if (waiting && /^[\d,]+(?:\s|$)/.test(waiting.rest))
      throw lineError(waiting.line, `is incomplete; ${EXPECTED}`);
  };
  for (const line of lines) {
    const [, outcome, ended] = OUTCOME.exec(line.text) ?? [];
    const [, name, rest = ''] = NAMED.exec(line.text) ?? [];
    const figures = name === undefined ? line.text : rest;
    if (ended !== undefined) {
      if (outcome === 'SKIP') results.skip(ended);
      else rows.push({ name: ended, sample: { execution_status: FAIL } });
      waiting = undefined;
    } else if (FIGURES.test(figures) && (name !== undefined || TIME.test(figures))) {
      if (name !== undefined) checkNotCutShort();
      const owner = name ?? waiting?.name;
      if (owner === undefined) throw lineError(line, `has no benchmark's name; ${EXPECTED}`);
      rows.push({ name: owner, sample: readFigures(figures, line, results) });
      waiting = undefined;
    } else if (TIME.test(line.text) && !TEST_LOG.test(line.text)) {
      throw lineError(line, `cannot be read; ${EXPECTED}`);
    } else if (name !== undefined && name !== 'Benchmark') {
      checkNotCutShort();
      waiting = { name, rest, line };
    }
  }
  checkNotCutShort();
  return rows;
}

function readFigures(figures: string, line: Line, results: Collector): Sample {
  const words = figures.split(/\s+/);
  const sample: Sample = {};
  for (let at = 1; at < words.length; at += 2) {
    const [text = '', unit] = words.slice(at, at + 2);
    const value = numberOn(line, text);
    if (unit === undefined) throw lineError(line, `has no unit after ${quote(text)}; ${EXPECTED}`);
    if (at === 1 && ODD_TIME.test(unit))
      throw lineError(line, `has the unknown unit ${quote(unit)}; ${EXPECTED}`);
    if (unit === 'ns/op') sample.execution_time = secondsOn(line, text, 'ns');
    else if (unit === 'B/op') sample.mem_bytes = value;
    else if (unit.endsWith('/s') && !('score' in sample))
      sample.score = /[Bbm]\/s$/.test(unit) ? (standardFigure(value, unit)?.[1] ?? value) : value;
    else results.leaveOut(unit);
  }
  if (!('execution_time' in sample)) results.warn(`Line ${line.number} has no time in ns/op`);
  return sample;
}
