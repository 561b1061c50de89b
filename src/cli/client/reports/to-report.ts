import { readTextMap } from '../../../formats/report/fields.js';
import { isJsonObject } from '../../../formats/syntax/json/read.js';
import { upgradeReport } from '../../../formats/report/old/upgrade.js';
import { readReport, type Report } from '../../../formats/report/report.js';
import type { SuiteDefinition } from '../../../formats/suite/definition.js';
import { findMetric } from '../../../formats/suite/metrics.js';
import type { Placement } from './placement.js';
import type { Source } from './source.js';
import { firstOrderField } from '../suites/suite.js';

type Fields = Record<string, unknown>;

/**
 * Reads a file as the server would. Order values and free-form keys come out as text, so `1.10` survives
 * being written again, and values that are not finite come out as warnings.
 */
export async function toReport(
  source: Source,
  suite: SuiteDefinition,
  placement: Placement,
): Promise<Report> {
  const document = await version2Of(source, suite, placement);
  const machine = (document.machine ??= {});
  const run = (document.run ??= {});
  if (isJsonObject(machine)) machine.name = placement.machine ?? machine.name ?? placement.defaultMachine;
  const isMoved = isJsonObject(run) && (await placeRun(run, firstOrderField(suite), suite, placement));
  // The file's commit is that of the file's order. Its branch stays, lest the results stray onto the main line.
  if (isMoved && isJsonObject(document.commit)) document.commit = { branch: document.commit.branch };
  const report = readReport(document, suite, new Date());
  return { ...report, warnings: [...source.warnings, ...report.warnings] };
}

async function version2Of(
  { kind, document }: Source,
  suite: SuiteDefinition,
  placement: Placement,
): Promise<Fields> {
  if (kind === 'results')
    return { format_version: '2', ...document, tests: withAliasesJoined(document.tests, suite) };
  if (kind === 'report') return document;
  // The upgrade needs a machine and an order, so gaps are filled first.
  const { Machine: machine, Run: run } = document;
  if (isJsonObject(machine)) machine.Name ??= placement.machine ?? placement.defaultMachine;
  const info = isJsonObject(run) ? (run.Info ??= {}) : undefined;
  if (isJsonObject(info) && (info.run_order ?? info[firstOrderField(suite)]) == null) {
    await placeRun(info, 'run_order', suite, placement);
  }
  return upgradeReport(document, suite);
}

/** In text results, a metric and its alias give repetitions. A report may not have both. */
function withAliasesJoined(tests: unknown, suite: SuiteDefinition): Fields[] {
  return (tests as Fields[]).map((test) => {
    const joined = new Map<string, unknown>();
    for (const [key, values] of Object.entries(test)) {
      const metric = findMetric(suite, key);
      const first = [...joined.keys()].find(
        (each) => metric?.name === each || metric?.aliases.includes(each),
      );
      joined.set(first ?? key, first === undefined ? values : [joined.get(first), values].flat());
    }
    return Object.fromEntries(joined);
  });
}

/** Tells whether it gave the run another order than its own. */
async function placeRun(
  run: Fields,
  field: string,
  suite: SuiteDefinition,
  placement: Placement,
): Promise<boolean> {
  const own = new Map(Object.entries(readTextMap(run))).get(field)?.trim();
  const isMoved = own !== undefined && own !== (placement.order ?? own);
  if (placement.order !== undefined) {
    // The file's position is that of the file's order.
    if (isMoved) run.order_position = null;
    run[field] = placement.order;
  } else if (own === undefined && placement.defaultOrder) {
    const { hash, position } = await placement.defaultOrder(suite);
    run[field] = hash;
    run.order_position ??= position;
  }
  return isMoved;
}
