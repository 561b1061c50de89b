import { type Aggregate, AGGREGATES } from '../../../stats/aggregates.js';

/** One test's samples at one order, by the run's UUID. */
export type Cell = Map<string, number[]>;

export type Aggregates = Record<'samples' | 'runs', Aggregate>;

export function addPoint(
  cells: Map<string, Cell>,
  key: string,
  point: { run: { uuid: string }; value: number | string },
): Cell {
  const cell = cells.get(key) ?? new Map<string, number[]>();
  const samples = cell.get(point.run.uuid) ?? [];
  samples.push(Number(point.value));
  cells.set(key, cell.set(point.run.uuid, samples));
  return cell;
}

/** First the samples within each run, and then the runs. By default all are pooled, as they are in a series. */
export function combine(cell: Cell, aggregates: Aggregates | undefined): number {
  if (!aggregates) return AGGREGATES.median([...cell.values()].flat());
  return AGGREGATES[aggregates.runs](
    Array.from(cell.values(), (samples) => AGGREGATES[aggregates.samples](samples)),
  );
}
