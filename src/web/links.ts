import { href } from './url.js';

/** One run, or all the runs of a machine at an order. */
export interface Side {
  run?: string | null | undefined;
  machine?: string | null | undefined;
  order?: string | null | undefined;
}

export type SideName = 'baseline' | 'candidate';

export const sideParams = (
  name: SideName,
  { run, machine, order }: Side,
): Record<string, string | null | undefined> => ({
  [`${name}_run`]: run,
  [`${name}_machine`]: machine,
  [`${name}_order`]: order,
});

/** Names a trace in the graph's `shown` parameter. */
export const traceKey = (test: string, machine: string): string => `${test}::${machine}`;

export const runLink = (suite: string, uuid: string): string => href('/run', { suite, uuid });

export const regressionLink = (suite: string, uuid: string): string => href('/regression', { suite, uuid });

export const profileLink = (suite: string, test: string, candidate: string, baseline?: string): string =>
  href('/profile', { suite, test, baseline, candidate });

export function graphLink(
  suite: string,
  machines: readonly string[],
  metric?: string,
  test?: string,
  branch?: string | null,
): string {
  // The filter alone would also show tests whose names contain this one's.
  const shown = test === undefined ? null : machines.map((machine) => traceKey(test, machine));
  return href('/graph', { suite, machine: machines, metric, branch, test_filter: test, shown });
}

export const compareLink = (
  suite: string,
  metric: string | undefined,
  baseline: Side,
  candidate: Side,
): string =>
  href('/compare', {
    suite,
    metric,
    ...sideParams('baseline', baseline),
    ...sideParams('candidate', candidate),
  });
