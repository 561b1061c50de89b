import { readMachineName, readOrderValue, readTextMap } from '../fields.js';
import { FormatError, quote } from '../../format-error.js';
import { isJsonObject, parseJson } from '../../syntax/json/read.js';
import { unexpected } from '../../messages.js';
import { padTimes } from './loose.js';
import { upgradeTests } from './tests.js';
import { parsePlist } from '../../syntax/plist/read.js';
import type { SuiteDefinition } from '../../suite/definition.js';

type Json = Record<string, unknown>;

/** A key of the new report, its value, and where the old report has it. */
type Fact = [key: string, value: string, where: string];

const SECTIONS = ['Machine', 'Run', 'Tests'];
const MACHINE_KEYS = new Map([['name', 'hostname']]);
const COMPILE_MACHINE_KEYS = new Map([
  ...MACHINE_KEYS,
  ['hw.model', 'hardware'],
  ['kern.version', 'os_version'],
]);
const RUN_KEYS = new Map([
  ['Start Time', 'start_time'],
  ['End Time', 'end_time'],
]);

/** Parses a report of any version, in JSON or as an XML property list. */
export function parseReportText(text: string): unknown {
  return /^\s*</.test(text) ? parsePlist(text) : parseJson(text);
}

export function isOldReport(document: unknown): boolean {
  if (!isJsonObject(document) || document.format_version === '2') return false;
  return SECTIONS.some((key) => Object.hasOwn(document, key));
}

export function suiteOfOldReport(document: unknown): string | undefined {
  const info = isJsonObject(document) && isJsonObject(document.Run) ? document.Run.Info : undefined;
  const tag = isJsonObject(info) && typeof info.tag === 'string' ? info.tag.trim() : '';
  return tag === '' ? undefined : tag;
}

/**
 * Rewrites a report from before version 2 as one of version 2, for `suite` whatever its tag says: LNT's test runner
 * tags every report `nts`. Checking its values is left to `readReport`.
 */
export function upgradeReport(document: unknown, suite: SuiteDefinition): Json {
  if (!isJsonObject(document)) throw unexpected('The report', document, 'an object');
  const tag = suiteOfOldReport(document) ?? suite.name;
  const upgraded = {
    format_version: '2',
    machine: upgradeMachine(document.Machine, [tag, suite.name]),
    run: padTimes(upgradeRun(document.Run, suite)),
    tests: upgradeTests(document.Tests, suite, tag),
  };
  // Any other key stays, for `readReport` to warn of.
  const others = readTextMap(document, [...SECTIONS, 'format_version']);
  const twin = Object.keys(others).find((key) => Object.hasOwn(upgraded, key));
  if (twin) throw new FormatError(`The report mixes the old format with version 2's key ${quote(twin)}`);
  return { ...upgraded, ...others };
}

function upgradeMachine(machine: unknown, suites: string[]): Json {
  if (!isJsonObject(machine)) throw unexpected("The report's 'Machine'", machine, 'an object with a Name');
  const renames = suites.includes('compile') ? COMPILE_MACHINE_KEYS : MACHINE_KEYS;
  return merge([
    ['name', readMachineName(machine.Name, 'Machine.Name'), 'Machine.Name'],
    ...factsOf(machine, 'Machine', ['Name', 'Info']),
    ...factsOf(infoOf(machine, 'Machine'), 'Machine.Info', [], renames),
  ]);
}

function upgradeRun(run: unknown, suite: SuiteDefinition): Json {
  if (!isJsonObject(run)) throw unexpected("The report's 'Run'", run, 'an object with times and Info');
  const info = infoOf(run, 'Run');
  const field = suite.run_fields.find(({ order }) => order)?.name ?? 'run_order';
  const source = info.run_order == null && Object.hasOwn(info, field) ? field : 'run_order';
  const where = `Run.Info.${source}`;
  return merge([
    [field, readOrderValue(info, source, where), where],
    ...factsOf(run, 'Run', ['Info'], RUN_KEYS),
    ...factsOf(info, 'Run.Info', suiteOfOldReport({ Run: run }) ? [source, 'tag'] : [source]),
  ]);
}

function infoOf(section: Json, where: string): Json {
  const info = section.Info ?? {};
  if (!isJsonObject(info)) throw unexpected(`${where}.Info`, info, 'an object');
  return info;
}

// As text, because a number's spelling does not survive a copy.
function factsOf(object: Json, where: string, except: string[], renames?: Map<string, string>): Fact[] {
  return Object.entries(readTextMap(object, except)).map(([key, value]) => [
    renames?.get(key) ?? key,
    value,
    `${quote(key)} in ${where}`,
  ]);
}

function merge(facts: Fact[]): Json {
  const merged = new Map<string, { value: string; where: string }>();
  for (const [key, value, where] of facts) {
    const first = merged.get(key) ?? { value, where };
    if (first.value.trim() !== value.trim()) {
      throw new FormatError(
        `${first.where} is ${quote(first.value)} and ${where} is ${quote(value)}, ` +
          `but both become ${quote(key)}; remove one`,
      );
    }
    merged.set(key, first);
  }
  return Object.fromEntries(Array.from(merged, ([key, { value }]) => [key, value]));
}
