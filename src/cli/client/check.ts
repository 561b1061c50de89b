import { hostname } from 'node:os';
import type { Command } from 'commander';
import { quote } from '../../formats/format-error.js';
import type { TestResult } from '../../formats/report/report.js';
import type { MetricDefinition, SuiteDefinition } from '../../formats/suite/definition.js';
import { writeReport } from '../../formats/report/write.js';
import { suitesOn } from './remote/routes.js';
import { CommandError } from '../terminal/errors.js';
import { addGateOptions, EXIT_STATUSES, type GateOptions, metricsOf, runGate } from './gate/run.js';
import { readLabel } from './reports/placement.js';
import { type FileReport, reportsIn } from './reports/load.js';
import { addServerOptions, serverAt, type ServerOptions } from './remote/options.js';
import { orderFieldsOf, type SuiteFor } from './suites/suite.js';

const EXAMPLES = `${EXIT_STATUSES}
All the files make one candidate. The key needs the submit scope, though nothing is stored.

Examples:
  lntq check http://localhost:8000 results.txt --machine arm-1
  lntq check http://localhost:8000 report.json --machine arm-1 --format markdown`;

/** A report must have an order, which a comparison does not look at. */
const NO_ORDER = 'candidate';

interface Options extends ServerOptions, GateOptions {
  machine?: string;
  baseline?: string;
}

export function addCheckCommand(program: Command): void {
  const command = program
    .command('check')
    .description("compare local results with a machine's history, storing nothing");
  addServerOptions(command)
    .argument('<files...>', 'reports, text results or harness output; - is standard input')
    .option('--machine <name>', "the machine (default: the file's, else the host name)", readLabel)
    .option('--baseline <order>', "the order to compare with (default: the machine's last)", readLabel);
  addGateOptions(command).addHelpText('after', EXAMPLES).action(check);
}

async function check(url: string, paths: string[], options: Options): Promise<void> {
  const server = serverAt(url, options);
  const suiteFor = suitesOn(server);
  const files = await readFiles(paths, suiteFor, options.machine);
  const suite = await suiteFor(onlyOne('suite', files, (file) => file.suite.name));
  const machine = onlyOne('machine', files, (file) => file.report.machine.name);

  const tests = files.flatMap(({ report }) => report.tests);
  const metrics = metricsOf(suite, options).filter((metric) => options.metric ?? isPresent(metric, tests));
  if (metrics.length === 0) throw new CommandError('The files have no value of a Real metric to compare');
  const report = {
    format_version: '2',
    machine: { name: machine },
    run: Object.fromEntries(orderFieldsOf(suite).map((field) => [field, NO_ORDER])),
    tests: files.flatMap(entriesOf),
  };
  const sides = { baseline: { machine, order: options.baseline }, candidate: { report } };
  await runGate(server, suite, metrics, sides, options);
}

async function readFiles(paths: string[], suiteFor: SuiteFor, machine?: string): Promise<FileReport[]> {
  const placement = { machine, defaultMachine: hostname(), order: NO_ORDER };
  const files: FileReport[] = [];
  for await (const file of reportsIn(
    paths,
    async (named) => withOneOrderField(await suiteFor(named)),
    placement,
  ))
    files.push(file);
  // A bad file has been reported and left out, and a gate must not pass on the rest.
  if (process.exitCode) throw new CommandError('Nothing was compared, because of the error above');
  return files;
}

/** A placement fills only the first order field, and no file should need the others here. */
function withOneOrderField(suite: SuiteDefinition): SuiteDefinition {
  const [first] = orderFieldsOf(suite);
  return { ...suite, run_fields: suite.run_fields.filter(({ name, order }) => !order || name === first) };
}

function onlyOne(what: string, files: FileReport[], nameOf: (file: FileReport) => string): string {
  const names = [...new Set(files.map(nameOf))];
  if (names[0] !== undefined && names.length === 1) return names[0];
  throw new CommandError(`The files must be for one ${what}, and name ${names.map(quote).join(', ')}`);
}

/** A test that fails may leave only its status. */
function isPresent({ name, status_field: status }: MetricDefinition, tests: TestResult[]): boolean {
  return tests.some(({ metrics }) => metrics.has(name) || (status && metrics.get(status)?.some(Boolean)));
}

function entriesOf({ report, suite }: FileReport): unknown {
  const tests = report.tests.map((test) => ({ ...test, profile: null }));
  return writeReport({ ...report, tests }, suite).tests;
}
