import { requires } from '../../api/authorize.js';
import { forEachPaced } from '../../api/pace.js';
import { sql } from '../../db/sql.js';
import type { TestResult } from '../../formats/report/report.js';
import { writeReport } from '../../formats/report/write.js';
import { infoOf } from '../machines/service.js';
import { commitOf } from '../orders/commit.js';
import { fieldsOf, positionOf } from '../orders/order.js';
import { profileFilesOf } from '../profiles/store.js';
import { definitionOf, type Suite } from '../suites/suite.js';
import { type Measurement, MEASUREMENT_COLUMNS, MEASUREMENT_TABLES } from '../runs/measurements.js';
import { loadRun, machineOf, orderOf, parametersOf, type Run } from '../runs/run.js';

/** The run as a version 2 report, which can be submitted again. */
export const exportRun = requires('read', async (context, suite: Suite, run: Run) => {
  const [machine, order, parameters, files, measurements] = await Promise.all([
    machineOf(context, run),
    orderOf(context, run),
    parametersOf(context, run),
    profileFilesOf(context, run),
    context.read<Measurement>(
      sql`SELECT ${MEASUREMENT_COLUMNS} FROM ${MEASUREMENT_TABLES} WHERE run_id = ${run.id} ORDER BY test.name`,
    ),
  ]);
  // A run that was deleted just now must not pass for a failed build.
  if (measurements.length === 0) await loadRun(context, run.id);
  const tests: TestResult[] = [];
  await forEachPaced(measurements, ({ name, sampleCount, metrics, profileId }) => {
    const lists = suite.metrics.flatMap((metric) => {
      const values = metrics[metric.id];
      return values ? [[metric.name, values] as const] : [];
    });
    tests.push({ name, sampleCount, metrics: new Map(lists), profile: files.get(profileId) ?? null });
  });
  const report = writeReport(
    {
      machine: { name: machine.name, info: {} },
      order: { fields: fieldsOf(order), position: positionOf(order), commit: await commitOf(context, order) },
      startTime: run.startTime,
      endTime: run.endTime,
      parameters: {},
      tests,
    },
    definitionOf(suite),
  );
  // The keys that a report has a use for are never among the stored ones.
  return {
    ...report,
    machine: infoOf(machine).with(report.machine as object),
    run: parameters.with(report.run as object),
  };
});
