import { AGGREGATES } from '../../../stats/aggregates.js';
import type { View } from './view.js';

/** One test's samples at one order, by the run's UUID. */
export type Cell = Map<string, number[]>;

export type Aggregates = Pick<View, 'runAggregate' | 'sampleAggregate'>;

export function addPoint(
  cells: Map<string, Cell>,
  key: string,
  point: { run: { uuid: string }; value: number | string },
): void {
  const cell = cells.get(key) ?? new Map<string, number[]>();
  const samples = cell.get(point.run.uuid) ?? [];
  samples.push(Number(point.value));
  cells.set(key, cell.set(point.run.uuid, samples));
}

/** First the samples within each run, and then the runs. */
export function combine(cell: Cell, { runAggregate, sampleAggregate }: Aggregates): number {
  return AGGREGATES[runAggregate](
    Array.from(cell.values(), (samples) => AGGREGATES[sampleAggregate](samples)),
  );
}
