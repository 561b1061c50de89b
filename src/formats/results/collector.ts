import { quote } from '../format-error.js';
import { Warnings } from '../report/warnings.js';
import type { MetricDefinition } from '../suite/definition.js';
import { ownName, seemsBiggerIsBetter } from './figures/own.js';

export const PASS = 0;
export const FAIL = 1;
export const XFAIL = 2;

export type Value = number | string;
export type Sample = Record<string, Value | undefined>;

/** What a harness says of a measure of its own, which no standard metric stands for. */
export type OwnMetrics = Map<string, Pick<MetricDefinition, 'unit' | 'bigger_is_better'>>;

type Columns = Map<string, (Value | null)[]>;

const MOST_LISTED = 20;
const LONGEST_UNIT = 64;

/** Gathers what adapters find into the entries of a report. */
export class Collector {
  readonly ownMetrics: OwnMetrics = new Map();
  private readonly ownNames = new Map<string, string>();
  private readonly columns = new Map<string, Columns>();
  private readonly messages = new Warnings();
  private readonly lists = new Map<string, Set<string>>();
  private readonly claimed = new Set<string>();

  /** Adds one repetition. Its values stay in one sample, even if other repetitions lack some of them. */
  addSample(test: string, sample: Sample): void {
    const columns = this.columnsOf(test);
    const count = Math.max(0, ...Array.from(columns.values(), (values) => values.length));
    for (const [metric, value] of Object.entries(sample)) {
      if (value === undefined) continue;
      const values = valuesOf(columns, metric);
      while (values.length < count) values.push(null);
      values.push(storable(value));
    }
    // A report's lone status covers every sample, so it must not be left alone.
    for (const [metric, values] of columns) {
      if (metric.endsWith('_status') && values.length === count) values.push(null);
    }
  }

  /** Adds the next value of one metric, whatever the others have. */
  addValue(test: string, metric: string, value: Value): void {
    valuesOf(this.columnsOf(test), metric).push(storable(value));
  }

  /** For tools that name a benchmark once, where a second use may be a different benchmark. */
  claim(test: string, metric = ''): void {
    const key = `${metric} ${test}`;
    if (this.claimed.has(key)) this.warnOfSharedName(test);
    this.claimed.add(key);
  }

  /** Describes a measure of the harness's own, and gives its metric. No two measures get the same one. */
  ownMetric(measure: string, unit: string | null, biggerIsBetter?: boolean): string {
    const key = JSON.stringify([measure, unit, biggerIsBetter]);
    let metric = this.ownNames.get(key);
    if (metric !== undefined) return metric;
    metric = ownName(measure);
    for (let count = 2; this.ownMetrics.has(metric); count++) metric = `${ownName(measure)}_${count}`;
    this.ownNames.set(key, metric);
    this.ownMetrics.set(metric, {
      unit: unit?.slice(0, LONGEST_UNIT).toWellFormed() ?? null,
      bigger_is_better: biggerIsBetter ?? seemsBiggerIsBetter(measure),
    });
    return metric;
  }

  warnOfSharedName(test: string): void {
    this.warnOf('Benchmarks that share a name were read as repetitions', test);
  }

  leaveOut(measurement: string): void {
    this.warnOf('Measurements that match no metric were left out', measurement);
  }

  skip(test: string): void {
    this.warnOf('Tests that were skipped have no results', test);
  }

  /** For a benchmark that began, and then crashed or was stopped. */
  cutShort(test: string): void {
    this.warnOf('The output ends before the result of', test);
  }

  /** For a test or a package that holds benchmarks. */
  mayLackResults(failed: string): void {
    this.warnOf('These failed, and may lack results', failed);
  }

  warn(message: string): void {
    this.messages.add(() => message);
  }

  /** Lists everything with the same fault in one warning. */
  warnOf(fault: string, item: string): void {
    this.lists.set(fault, (this.lists.get(fault) ?? new Set<string>()).add(item));
  }

  /** Gives the tests so far, and starts on the next run's. Warnings and own metrics add up over the runs. */
  takeTests(): Record<string, unknown>[] {
    const tests = Array.from(this.columns, ([name, columns]) => ({
      name,
      ...Object.fromEntries(
        Array.from(columns, ([metric, values]) => [metric, values.length === 1 ? values[0] : values]),
      ),
    }));
    this.columns.clear();
    this.claimed.clear();
    return tests;
  }

  warnings(): string[] {
    const lists = Array.from(this.lists, ([fault, items]) => {
      const shown = Array.from(items).slice(0, MOST_LISTED).map(quote).join(', ');
      return `${fault}: ${shown}${items.size > MOST_LISTED ? ` and ${items.size - MOST_LISTED} more` : ''}`;
    });
    return [...this.messages.list(), ...lists];
  }

  private columnsOf(test: string): Columns {
    let columns = this.columns.get(test);
    if (!columns) this.columns.set(test, (columns = new Map<string, (Value | null)[]>()));
    return columns;
  }
}

function valuesOf(columns: Columns, metric: string): (Value | null)[] {
  let values = columns.get(metric);
  if (!values) columns.set(metric, (values = []));
  return values;
}

/** JSON would turn NaN into null, and so lose the warning that a report gives for it. It has no -0 either. */
function storable(value: Value): Value {
  if (typeof value === 'string') return value;
  return Number.isFinite(value) ? value + 0 : String(value);
}
