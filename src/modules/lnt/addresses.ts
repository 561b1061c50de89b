import { requires } from '../../api/authorize.js';
import { invalid, notFound } from '../../api/errors.js';
import { decodePart } from '../../api/query-string.js';
import { quote } from '../../formats/format-error.js';
import {
  compareLink,
  href,
  machineLink,
  orderLink,
  profileLink,
  regressionLink,
  runLink,
  traceKey,
  writeBaseline,
} from '../../formats/page-links.js';
import { getSuite } from '../suites/service.js';
import { suiteNameFor } from './links.js';
import { type LinkedRun, LookUp } from './look-up.js';
import { LNT_STATES } from './states.js';

export const LNT_PATH = /^(?:\/db_default)?\/v4\/([^/]+)(?:\/(.*?))?\/?$/;

// Each takes a few statements.
const MAX_LINES = 100;

/** `ids` are the groups of the page's pattern. */
type Page = (find: LookUp, query: URLSearchParams, ...ids: string[]) => string | Promise<string>;

interface Line {
  machine: string;
  /** Absent for all of the machine's tests. */
  test?: string;
  metric: string;
}

const PAGES: [RegExp, Page][] = [
  [/^(\d+)(?:\/report|\/text_report)?$/, async (find, query, id) => runPage(find, query, await find.run(id))],
  [/^(\d+)\/graph$/, graphOfRun],
  [/^(?:graph|matrix)$/, graph],
  [
    /^graph_for_sample\/(\d+)\/([^/]+)$/,
    async (find, query, id, metric) =>
      graphOf(find, query, [{ ...(await find.sample(id)), metric: decodePart(metric) }]),
  ],
  [/^machine\/(\d+)$/, async (find, _, id) => machineLink(find.suite.name, await find.machine(id))],
  [/^machine\/(\d+)\/latest$/, async (find, query, id) => runPage(find, query, await find.latestRun(id))],
  [
    /^machine\/(\d+)\/compare$/,
    async (find, query, id) =>
      comparison(find, await find.latestRun(query.get('compare_to_id') ?? ''), await find.latestRun(id)),
  ],
  [/^order\/(\d+)$/, async (find, _, id) => orderLink(find.suite.name, await find.order(id))],
  [/^machine$/, ({ suite }) => href('/machines', { suite: suite.name })],
  [/^all_orders$/, ({ suite }) => href('/orders', { suite: suite.name })],
  [/^regressions\/(\d+)$/, async (find, _, id) => regressionLink(find.suite.name, await find.regression(id))],
  [
    /^regressions(?:\/new)?$/,
    ({ suite }, query) =>
      href('/triage', { suite: suite.name, state: LNT_STATES.get(Number(query.get('state') ?? 10)) }),
  ],
  [
    /^profile\/(\d+)\/(\d+)$/,
    async (find, _, test, run) =>
      profileLink(find.suite.name, await find.test(test), (await find.run(run)).uuid),
  ],
  [/^profile\/(\d+)\/(\d+)\/(\d+)$/, profiles],
  [/^(?:|recent_activity|global_status|latest_runs_report|daily_report(?:\/.*)?)$/, () => '/'],
];

/** The path and query of the page that shows what one of LNT's addresses did. Its scheme and host are ignored. */
export const resolveLntAddress = requires('read', async (context, address: string) => {
  const [, path = '', query = ''] = /^(?:https?:\/\/[^/]*)?([^?#]*)\??([^#]*)/i.exec(address.trim()) ?? [];
  const [, suiteName, rest = ''] = LNT_PATH.exec(path) ?? [];
  if (suiteName === undefined)
    throw invalid(
      `${quote(address)} is not the address of one of LNT's pages, such as /db_default/v4/nts/12`,
    );
  const find = new LookUp(context, await getSuite(context, suiteNameFor(decodePart(suiteName))));
  for (const [pattern, page] of PAGES) {
    const ids = pattern.exec(rest)?.slice(1);
    if (ids) return page(find, new URLSearchParams(query), ...ids);
  }
  throw notFound(`LNT's page ${quote(rest)} has no counterpart here; start from the overview`);
});

async function runPage(find: LookUp, query: URLSearchParams, run: LinkedRun): Promise<string> {
  const other = [query.get('compare_to'), query.get('baseline')].find(Boolean);
  return other ? comparison(find, await find.run(other), run) : runLink(find.suite.name, run.uuid);
}

const comparison = ({ suite }: LookUp, baseline: LinkedRun, candidate: LinkedRun): string =>
  compareLink(suite.name, undefined, { run: baseline.uuid }, { run: candidate.uuid });

async function profiles(find: LookUp, _: URLSearchParams, test: string, ...runs: string[]): Promise<string> {
  const [baseline, candidate] = await Promise.all(runs.map((id) => find.run(id)));
  return profileLink(find.suite.name, await find.test(test), candidate?.uuid ?? '', baseline?.uuid);
}

/** The parameters `PREFIX.KEY=VALUE`, as pairs of a key and a value. */
function under(prefix: string, query: URLSearchParams): [string, string][] {
  const pairs = [...query].filter(([name]) => name.startsWith(`${prefix}.`));
  if (pairs.length > MAX_LINES) throw invalid(`The address has over ${MAX_LINES} lines; draw fewer`);
  return pairs.map(([name, value]) => [name.slice(prefix.length + 1), value]);
}

async function graph(find: LookUp, query: URLSearchParams): Promise<string> {
  const lines: Line[] = await Promise.all(
    under('plot', query).map(async ([, plot]) => {
      const [machine = '', test = '', index = ''] = plot.split('.');
      return {
        machine: await find.machine(machine),
        test: await find.test(test),
        metric: await find.metric(index),
      };
    }),
  );
  const [machine, index = ''] = query.get('mean')?.split('.') ?? [];
  if (machine && lines.length === 0)
    lines.push({ machine: await find.machine(machine), metric: await find.metric(index) });
  return graphOf(find, query, lines);
}

async function graphOfRun(find: LookUp, query: URLSearchParams, id: string): Promise<string> {
  const { machine } = await find.run(id);
  const lines = under('test', query).map(async ([test, index]) => ({
    machine,
    test: await find.test(test),
    metric: await find.metric(index),
  }));
  return graphOf(find, query, await Promise.all(lines));
}

/** A graph here has one metric, so it has the lines that share the first one's. */
async function graphOf(find: LookUp, query: URLSearchParams, all: Line[]): Promise<string> {
  const suite = find.suite.name;
  const lines = all.filter(({ metric }) => metric === all[0]?.metric);
  const tests = new Set(lines.map(({ test }) => test));
  const baselines = await Promise.all(under('baseline', query).map(([, run]) => find.run(run)));
  return href('/graph', {
    suite,
    machine: [...new Set(lines.map(({ machine }) => machine))],
    metric: lines[0]?.metric,
    test_filter: tests.size === 1 ? lines[0]?.test : null,
    shown: lines.flatMap(({ machine, test }) => (test === undefined ? [] : traceKey(test, machine))),
    baseline: baselines.map((run) => writeBaseline({ suite, ...run })),
  });
}
