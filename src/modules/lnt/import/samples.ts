import { quote } from '../../../formats/format-error.js';
import { toMetricValue } from '../../../formats/report/metric-value.js';
import type { TestResult } from '../../../formats/report/report.js';
import type { Row } from '../source/tables.js';
import type { Omissions } from './omissions.js';
import type { Task } from './task.js';
import type { TestNames } from './tests.js';

/** Turns one run's rows, each a repetition, into a report's tests. */
export function testsOf(
  { metrics }: Task,
  names: TestNames,
  rows: readonly Row<'Sample'>[],
  omissions: Omissions,
): TestResult[] {
  const tests = new Map<string, TestResult>();
  // Where the rows so far lie, by LNT's test, whose status says nothing of another that it has been joined to here.
  const spans = new Map<number | null, { first: number; last: number }>();
  for (const row of rows) {
    const name = names.get(row.TestID);
    if (name === undefined) {
      omissions.add('Samples whose test is missing', `sample ${row.ID}`);
      continue;
    }
    let test = tests.get(name);
    if (!test) tests.set(name, (test = { name, sampleCount: 0, metrics: new Map(), profile: null }));
    const index = test.sampleCount++;
    const { first = index, last = index } = spans.get(row.TestID) ?? {};
    spans.set(row.TestID, { first, last: index });
    for (const { column, metric } of metrics) {
      let values = test.metrics.get(metric.name);
      // LNT has a status that was given once on the first row only, but it judges every repetition.
      const given =
        row[column] ?? (metric.type === 'Status' && values?.[first] != null ? values[last] : null);
      if (given == null) continue;
      const value = toMetricValue(metric.type, given);
      if (value === undefined || Number.isNaN(value)) {
        omissions.add(
          'Values that are not finite, or not of their type',
          `${quote(column)} of sample ${row.ID}`,
        );
        continue;
      }
      if (!values) test.metrics.set(metric.name, (values = []));
      while (values.length < index) values.push(null);
      values.push(value);
    }
  }
  return [...tests.values()];
}
