// What LNT takes beyond the report format. It is mended in place, as a copy would forget how its numbers were spelled.
import type { MetricDefinition, SuiteDefinition } from '../../suite/definition.js';
import { findMetric } from '../../suite/metrics.js';
import { isJsonObject } from '../../syntax/json/read.js';
import { jsonTextsOf } from '../../syntax/json/spelling.js';
import { failUnplaced } from './failures.js';

type Json = Record<string, unknown>;

const TIME = /^\s*\d{4}-\d\d?-\d\d?(?:[ T]\d\d?:\d\d?(?::\d\d?)?)?/;
const STRING_OR_WORD = /"[^"\\]*(?:\\.[^"\\]*)*"|[^"[\]{},:]+/g;

/** Brings a version 2 report, as LNT's bots and exports write it, to the form that `readReport` takes. */
export function tightenReport(document: unknown, suite: SuiteDefinition): unknown {
  if (!isJsonObject(document)) return document;
  const { machine, run, tests } = document;
  if ((document.format_version ?? 2) === 2) document.format_version = '2';
  // These are the rows of the server that exported the run.
  if (isJsonObject(machine)) delete machine.id;
  if (isJsonObject(run)) {
    delete run.id;
    delete run.order_id;
    delete run.order_by;
    padTimes(run);
  }
  let spelled: Json[] | undefined;
  for (const [index, entry] of (Array.isArray(tests) ? tests : []).entries()) {
    if (!isJsonObject(entry)) continue;
    tightenValues(entry, suite, () => (spelled ??= spelledTests(document))[index]);
    failUnplaced(entry, suite, true);
  }
  return document;
}

export function padTimes(run: Json): Json {
  for (const key of ['start_time', 'end_time']) {
    const time = run[key];
    if (typeof time === 'string')
      run[key] = time.replace(TIME, (start) => start.replace(/(?<!\d)\d(?!\d)/g, '0$&'));
  }
  return run;
}

/** `spelled` gives the entry with its numbers as they were written. */
export function tightenValues(entry: Json, suite: SuiteDefinition, spelled?: () => Json | undefined): void {
  for (const [key, given] of Object.entries(entry)) {
    const type = findMetric(suite, key)?.type ?? 'Real';
    if (type === 'Real') continue;
    const tighten = (value: unknown, at: number): unknown =>
      tightValue(type, value, () => {
        const texts = spelled?.()?.[key];
        return Array.isArray(texts) ? (texts[at] as unknown) : texts;
      });
    entry[key] = Array.isArray(given) ? given.map(tighten) : tighten(given, 0);
  }
}

function tightValue(type: MetricDefinition['type'], value: unknown, spelling: () => unknown): unknown {
  if (type === 'Status') return typeof value === 'boolean' ? Number(value) : value;
  if (typeof value !== 'number' || !Number.isFinite(value)) return value;
  // A longer number has lost digits in parsing.
  return Number.isSafeInteger(value) ? String(value) : (spelling() ?? value);
}

/** The tests with each number as a string. Looking up each one's own text would take quadratic time. */
function spelledTests(document: Json): Json[] {
  const text = jsonTextsOf(document).get('tests') ?? '[]';
  return JSON.parse(
    text.replace(STRING_OR_WORD, (token) => (token.startsWith('"') ? token : `"${token}"`)),
  ) as Json[];
}
