import { Buffer } from 'node:buffer';
import { writeCommit } from './commit.js';
import { MICRO_BENCHMARK_MARK } from './profiles.js';
import type { Report, TestResult } from './report.js';
import type { SuiteDefinition } from '../suite/definition.js';

/** Writes a version 2 report that `readReport` reads back unchanged. It names no suite, so any may take it. */
export function writeReport(
  report: Omit<Report, 'warnings'>,
  suite: SuiteDefinition,
): Record<string, unknown> {
  const { machine, order } = report;
  return {
    format_version: '2',
    machine: { ...machine.info, name: machine.name },
    run: {
      ...report.parameters,
      ...order.fields,
      ...(order.position !== null && { order_position: order.position }),
      start_time: report.startTime.toISOString(),
      end_time: report.endTime.toISOString(),
    },
    ...(order.commit && { commit: writeCommit(order.commit) }),
    tests: writeTests(report.tests, suite),
  };
}

function writeTests(tests: TestResult[], suite: SuiteDefinition): Record<string, unknown>[] {
  const statuses = new Set(suite.metrics.filter(({ type }) => type === 'Status').map(({ name }) => name));
  const shared = sharedProfiles(tests);
  const entries = tests.map((test) => {
    const entry: Record<string, unknown> = { name: test.name, ...writeMetrics(test, statuses) };
    if (test.profile && !shared.has(programOf(test.name))) {
      entry.profile = toBase64(test.profile);
      // With only a name and a profile, the entry would pass its profile on to other tests.
      if (test.metrics.size === 0) entry.id = null;
    }
    return entry;
  });
  for (const [name, profile] of shared) entries.push({ name, profile: toBase64(profile) });
  return entries;
}

function writeMetrics({ metrics, sampleCount }: TestResult, statuses: Set<string>): Record<string, unknown> {
  // The longest list tells a reader how many samples there are.
  const countIsShown = Array.from(metrics.values()).some((values) => values.length === sampleCount);
  return Object.fromEntries(
    Array.from(metrics, ([name, values], index) => {
      // A lone status would be read as that of every sample.
      const pad = statuses.has(name) || (index === 0 && !countIsShown);
      const list = pad ? Array.from({ length: sampleCount }, (_, sample) => values[sample] ?? null) : values;
      return [name, list.length === 1 ? list[0] : list];
    }),
  );
}

/** The programs whose tests all have the same profile. Writing it for each could multiply a report's size. */
function sharedProfiles(tests: TestResult[]): Map<string, Uint8Array> {
  const groups = new Map<string, { profile: Uint8Array | null; size: number }>();
  for (const { name, profile } of tests) {
    const program = programOf(name);
    const group = groups.get(program) ?? { profile, size: 0 };
    groups.set(program, { profile: group.profile === profile ? profile : null, size: group.size + 1 });
  }
  const shared = new Map<string, Uint8Array>();
  for (const [program, { profile, size }] of groups) {
    if (profile && size > 1 && program.trim() !== '') shared.set(program, profile);
  }
  return shared;
}

function programOf(name: string): string {
  const mark = name.indexOf(MICRO_BENCHMARK_MARK);
  return mark < 0 ? name : name.slice(0, mark);
}

function toBase64(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength).toString('base64');
}
