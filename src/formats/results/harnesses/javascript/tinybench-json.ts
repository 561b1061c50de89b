// tinybench writes no file of its own, so people save its tasks, or its table's rows, in wrappers of their own.
import { unexpected } from '../../../messages.js';
import { isJsonObject } from '../../../syntax/json/read.js';
import type { Adapter } from '../../adapter.js';
import { asName, type JsonObject, member } from '../../reading/json-values.js';
import { addRows, type Row } from '../../reading/rows.js';
import { taskSamples } from './tinybench-result.js';
import { isNameColumn, tableSamples } from './tinybench-table.js';

interface Task {
  task: JsonObject;
  where: string;
  /** Its key, if the tasks are an object's members. */
  key: string | undefined;
  /** The names of what it is inside. */
  titles: string[];
}

const DEEPEST_WRAPPER = 4;

export const tinybenchJson: Adapter<unknown> = {
  format: 'tinybench JSON',
  recognises: (document) => tasksIn(document, '', []).length > 0,
  read(document, results) {
    const rows = tasksIn(document, '', []).flatMap(({ task, where, key, titles }): Row[] => {
      const column = Object.keys(task).find(isNameColumn);
      const given = task[column ?? 'name'] ?? key;
      if (given === undefined) {
        throw unexpected(`${where}.name`, given, 'tasks saved as { name: task.name, ...task.result }');
      }
      const name = asName(given, `${where}.name`);
      const cells = Object.entries(task).map(([title, cell]): [string, string] => [title, String(cell)]);
      const samples =
        column === undefined
          ? taskSamples(resultOf(task), where)
          : tableSamples(cells, results, (cell) => unexpected(`A cell of ${where}`, cell, 'a number'));
      if (samples.length === 0) results.skip(name);
      return samples.length === 0 ? [] : [{ name, longName: [...titles, name].join('/'), samples }];
    });
    addRows(rows, results);
  },
};

/** A task that failed has no figures, and is known by those beside it. */
function tasksIn(node: unknown, where: string, titles: string[], depth = 0): Task[] {
  if (typeof node !== 'object' || node === null || depth > DEEPEST_WRAPPER) return [];
  if (depth === 0 && isJsonObject(node) && isMeasured(node))
    return [{ task: node, where, key: undefined, titles }];
  const isList = Array.isArray(node);
  const members = Object.entries(node as JsonObject).map(([key, value]) => ({
    value,
    key: isList ? undefined : key,
    where: isList ? `${where}[${key}]` : `${where && `${where}.`}${key}`,
  }));
  if (members.some(({ value }) => isMeasured(value))) {
    return members.flatMap(({ value, ...place }) =>
      isJsonObject(value) && (isList || isMeasured(value) || 'error' in value)
        ? [{ task: value, titles, ...place }]
        : [],
    );
  }
  const name = member(node, 'name');
  return members.flatMap(({ value, key, where: path }) => {
    const title = typeof name === 'string' ? name : key;
    return tasksIn(value, path, title === undefined ? titles : [...titles, title], depth + 1);
  });
}

function resultOf(task: JsonObject): JsonObject {
  return isJsonObject(task.result) ? task.result : task;
}

function isMeasured(task: unknown): boolean {
  if (!isJsonObject(task)) return false;
  const { latency, throughput, period, hz, mean, state, runtime } = resultOf(task);
  if (Object.keys(task).some(isNameColumn) || (state === 'errored' && runtime !== undefined)) return true;
  if (member(latency, 'mean') !== undefined) return (period ?? member(throughput, 'mean')) !== undefined;
  // Benchmark.js has the same keys, in seconds.
  return Math.abs(Number(hz) * Number(period ?? mean) - 1000) < 10;
}
