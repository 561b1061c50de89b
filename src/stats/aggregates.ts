import { mean, median } from './descriptive.js';

export const AGGREGATES = {
  median,
  mean,
  min: (values: readonly number[]): number => values.reduce((a, b) => Math.min(a, b)),
  max: (values: readonly number[]): number => values.reduce((a, b) => Math.max(a, b)),
};

export type Aggregate = keyof typeof AGGREGATES;
