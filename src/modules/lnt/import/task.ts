import { isDeepStrictEqual } from 'node:util';
import type { Context } from '../../../api/context.js';
import type { Metric, Suite } from '../../suites/suite.js';
import type { LntSuite } from '../source/suites.js';
import { PAGE_ROWS } from '../source/tables.js';
import type { Omissions } from './omissions.js';

export type Counted =
  | 'machines'
  | 'orders'
  | 'tests'
  | 'runs'
  | 'samples'
  | 'profiles'
  | 'baselines'
  | 'field changes'
  | 'regressions';

/** What each step of one suite's import works with. */
export interface Task {
  context: Context;
  lnt: LntSuite;
  suite: Suite;
  /** Each of LNT's metrics, with its id and column there. */
  metrics: { lntId: number; column: string; metric: Metric }[];
  profiles: string | undefined;
  omissions: Omissions;
  inLnt: Record<Counted, number>;
  /** Shows progress. It throws if the import has been interrupted, so call it only where that may stop. */
  step: (doing: string) => void;
}

export function* inPages<Item>(items: readonly Item[]): Generator<Item[]> {
  for (let start = 0; start < items.length; start += PAGE_ROWS) yield items.slice(start, start + PAGE_ROWS);
}

/** What LNT has changed since it was last read, less what has been changed here too, where our value stands. */
export function newsOf<Values extends object>(
  { omissions }: Task,
  what: string,
  { before, now, here }: Record<'before' | 'now' | 'here', Values>,
): Partial<Values> {
  const news: Partial<Values> = {};
  for (const key of Object.keys(now) as (keyof Values & string)[]) {
    if (isDeepStrictEqual(now[key], before[key]) || isDeepStrictEqual(now[key], here[key])) continue;
    if (isDeepStrictEqual(here[key], before[key])) news[key] = now[key];
    else omissions.add("LNT's changes to what has been changed here too", `${key} of ${what}`);
  }
  return news;
}
