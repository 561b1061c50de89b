import { Buffer } from 'node:buffer';
import { createHash } from 'node:crypto';
import { FormatError, quote } from '../format-error.js';
import { unexpected } from '../messages.js';
import type { TestResult } from './report.js';
import type { Warnings } from './warnings.js';

/** LLVM's test suite calls the micro-benchmarks of a program `PROGRAM.test:BENCHMARK`. */
export const MICRO_BENCHMARK_MARK = '.test:';

/** Gathers a report's profiles, to hand them out once all its tests are known. */
export class ReportProfiles {
  private readonly warnings: Warnings;
  private readonly byDigest = new Map<string, Uint8Array>();
  private readonly byTest = new Map<string, Uint8Array>();
  private readonly byProgram = new Map<string, Uint8Array>();

  constructor(warnings: Warnings) {
    this.warnings = warnings;
  }

  /** A profile that is `alone` in its entry also serves the micro-benchmarks of that name. */
  add(name: string, encoded: unknown, alone: boolean): void {
    const profile = this.shared(decodeBase64(encoded, `The profile of test ${quote(name)}`));
    const first = this.byTest.get(name) ?? profile;
    if (first !== profile) {
      this.warnings.add(() => `Test ${quote(name)} has a second, different profile; it keeps the first`);
    }
    this.byTest.set(name, first);
    if (alone && !this.byProgram.has(name)) this.byProgram.set(name, profile);
  }

  attachTo(tests: Map<string, TestResult>): void {
    const inherited = this.passDown(tests);
    for (const [name, profile] of this.byTest) {
      const test = tests.get(name);
      if (test) test.profile = profile;
      else if (!inherited.has(name)) tests.set(name, { name, sampleCount: 1, metrics: new Map(), profile });
    }
  }

  /** Gives programs' profiles to their micro-benchmarks, and returns the programs that have any. */
  private passDown(tests: Map<string, TestResult>): Set<string> {
    const inherited = new Set<string>();
    if (this.byProgram.size === 0) return inherited;
    const sorted = Array.from(tests.values()).sort((a, b) => (a.name < b.name ? -1 : 1));
    // Shortest first, so that the closest name has the last word.
    for (const [program, profile] of Array.from(this.byProgram).sort(([a], [b]) => a.length - b.length)) {
      const prefix = program + MICRO_BENCHMARK_MARK;
      const start = countBefore(sorted, prefix);
      // ';' is the character after ':', so this is the first name past those with the prefix.
      const end = countBefore(sorted, `${prefix.slice(0, -1)};`);
      for (const test of sorted.slice(start, end)) test.profile = profile;
      if (end > start) inherited.add(program);
    }
    return inherited;
  }

  private shared(profile: Uint8Array): Uint8Array {
    const digest = createHash('sha256').update(profile).digest('base64');
    const known = this.byDigest.get(digest);
    if (!known) this.byDigest.set(digest, profile);
    return known ?? profile;
  }
}

function countBefore(sorted: TestResult[], name: string): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((sorted[middle]?.name ?? name) < name) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** `Buffer.from` skips whatever is not base64, so the text is checked first. */
function decodeBase64(value: unknown, where: string): Uint8Array {
  const text = typeof value === 'string' ? value.trim().replace(/[\r\n]+/g, '') : '';
  if (text === '') throw unexpected(where, value, 'a profile in base64');
  const stray = /[^A-Za-z0-9+/=]|=(?!=?$)/.exec(text);
  if (stray) {
    throw new FormatError(`${where} has ${quote(stray[0])} at character ${stray.index + 1}; expected base64`);
  }
  if (text.length % 4 !== 0) {
    throw new FormatError(`${where} is cut short at ${text.length} characters; base64 comes in groups of 4`);
  }
  return Buffer.from(text, 'base64');
}
