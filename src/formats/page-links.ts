// The addresses of the web app's pages, for the pages themselves and for the server's redirects.

/** A list repeats its parameter. Null, undefined and the empty string leave it out. */
export type Params = Record<string, string | readonly string[] | null | undefined>;

let root = '';

/** The pages call this once, with the path under which a proxy serves them. The server's links have none. */
export function putLinksUnder(prefix: string): void {
  root = prefix;
}

/** Every link to this server goes through here, or it would break under a path prefix. */
export function href(path: string, params: Params = {}, base = ''): string {
  const query = new URLSearchParams(base);
  for (const [name, value] of Object.entries(params)) {
    query.delete(name);
    for (const each of value ? [value].flat() : []) query.append(name, each);
  }
  // Both are allowed in a query, and names and baselines read better with them.
  const text = query.toString().replaceAll('%2F', '/').replaceAll('%3A', ':');
  return `${root}${path}${text && `?${text}`}`;
}

/** One run, or all the runs of a machine at an order. */
export interface Side {
  run?: string | null | undefined;
  machine?: string | null | undefined;
  order?: string | null | undefined;
}

/** A level that the graph draws. */
export interface Baseline {
  suite: string;
  machine: string;
  order: string;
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

export const writeBaseline = ({ suite, machine, order }: Baseline): string =>
  [suite, machine, order].join('::');

export const runLink = (suite: string, uuid: string): string => href('/run', { suite, uuid });

export const machineLink = (suite: string, name: string): string => href('/machine', { suite, name });

export const orderLink = (suite: string, value: string): string => href('/order', { suite, value });

/** The orders after `from`, up to `to`. */
export const rangeLink = (suite: string, from: string, to: string): string =>
  href('/orders', { suite, from, to });

export const branchLink = (suite: string, name: string): string => href('/branch', { suite, name });

export const regressionLink = (suite: string, uuid: string): string => href('/regression', { suite, uuid });

export const profileLink = (
  suite: string,
  test: string,
  candidate: string,
  baseline?: string,
  shown?: Params,
): string => href('/profile', { suite, test, baseline, candidate, ...shown });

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

/** The first page, for one suite and since a time. */
export const digestLink = (suite: string, since: string): string => href('/', { suite, since });
