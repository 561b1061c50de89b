// What `--regression` takes from a server.
import { quote } from '../../../formats/format-error.js';
import type { SuiteDefinition } from '../../../formats/suite/definition.js';
import { relativeChange } from '../../../stats/descriptive.js';
import { CommandError, UsageError } from '../../terminal/errors.js';
import { commitOf } from '../measure/commits.js';
import { getJson } from '../remote/json.js';
import { type Server, serverAt, type ServerOptions } from '../remote/options.js';
import { suitesOn } from '../remote/suites.js';
import { notLntq } from '../remote/server-error.js';

interface Range {
  start_order: string;
  end_order: string;
}

interface Indicator extends Range {
  test: string;
  metric: string;
  old_value: number;
  new_value: number;
}

export interface Regression {
  server: Server;
  suite: SuiteDefinition;
  /** What follows `/api/v5`. */
  path: string;
  indicators: Indicator[];
  worst: Indicator;
  /** What its indicators share. An older server does not say. */
  range: Range | null | undefined;
  direction: 'regressed' | 'improved';
}

/** `tests` and `metrics` narrow the choice of the indicator. */
export async function fetchRegression(
  address: string,
  options: ServerOptions & { test?: string[]; metric?: string[] },
): Promise<Regression> {
  const { url, name, uuid } = partsOf(address);
  const server = serverAt(url, options);
  const suite = await suitesOn(server)(name);
  const path = `/${encodeURIComponent(suite.name)}/regressions/${encodeURIComponent(uuid)}`;
  const { indicators, range } = await getJson(server, path);
  if (!Array.isArray(indicators)) throw notLntq(server.root, 'no regression');

  const harmOf = ({ metric, old_value: before, new_value: after }: Indicator): number =>
    relativeChange(before, after) *
    (suite.metrics.find((each) => each.name === metric)?.bigger_is_better ? -1 : 1);
  const all = (indicators as Indicator[]).toSorted((a, b) => harmOf(b) - harmOf(a) || 0);
  const isAsked = ({ test, metric }: Indicator): boolean =>
    (options.test?.includes(test) ?? true) && (options.metric?.includes(metric) ?? true);
  const worst = all.find(isAsked) ?? all[0];
  if (!worst) throw new CommandError('The regression has no indicators, so it has no range to search');
  return {
    server,
    suite,
    path,
    indicators: all,
    worst,
    range: range as Regression['range'],
    direction: harmOf(worst) < 0 ? 'improved' : 'regressed',
  };
}

/** The part of a line of commits that a range covers, or all of it unless both ends are on it. */
export async function narrowed(line: string[], range: Regression['range']): Promise<string[]> {
  if (!range) return line;
  const placeOf = (order: string): Promise<number> =>
    commitOf(order).then(
      (commit) => line.indexOf(commit),
      () => -1,
    );
  const [from, to] = [await placeOf(range.start_order), await placeOf(range.end_order)];
  return from >= 0 && from < to ? line.slice(from, to + 1) : line;
}

function partsOf(address: string): { url: string; name: string; uuid: string } {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  const [, root, inPath, last] =
    /^(.*?)\/(?:regression|api\/v5\/(\w+)\/regressions\/([\w-]+))\/?$/.exec(url?.pathname ?? '') ?? [];
  const [name, uuid] = [inPath ?? url?.searchParams.get('suite'), last ?? url?.searchParams.get('uuid')];
  if (!url || root === undefined || !name || !uuid) {
    throw new UsageError(
      `${quote(address.replace(/\?.*/s, '').replace(/[^/]*@/, ''))} is not a regression's address. Give that of its page, in quotes, or one that ends in /api/v5/SUITE/regressions/UUID`,
    );
  }
  url.pathname = root;
  return { url: url.href, name, uuid };
}
