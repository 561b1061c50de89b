import type { Collector } from './collector.js';

/** One format of results. `Input` is a parsed JSON document or a list of lines. */
export interface Adapter<Input> {
  /** The format's name, for people. */
  format: string;
  recognises(input: Input): boolean;
  read(input: Input, results: Collector): void;
}
