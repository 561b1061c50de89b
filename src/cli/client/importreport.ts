import { stat } from 'node:fs/promises';
import { type Command, InvalidArgumentError } from 'commander';
import { writeReport } from '../../formats/report/write.js';
import { builtInSuite } from './suites/built-in.js';
import { blaming, CommandError } from '../terminal/errors.js';
import { labelOf, writeJsonText } from './reports/files.js';
import { inferredSuite } from './suites/inferred.js';
import { printWarning } from '../terminal/output.js';
import { fit, isHarnessOutput } from './reports/fit.js';
import { readLabel } from './reports/placement.js';
import { readSource } from './reports/source.js';
import { addSuiteOption, DEFAULT_ORDER_FIELD, DEFAULT_SUITE, orderFieldsOf } from './suites/suite.js';

const EXAMPLE = `
Example:
  printf 'sort.exec 1.5\\nsort.size 4096\\n' > results.txt
  lntq importreport --machine=arm-1 --order=1234 --run-info compiler=clang results.txt report.json`;

type Pairs = Record<string, string>;

interface Options {
  machine: string;
  order: string;
  testsuite?: string;
  orderField: string;
  runInfo?: Pairs;
  machineInfo?: Pairs;
}

export function addImportReportCommand(program: Command): void {
  const command = program
    .command('importreport')
    .description('turn text results or harness output into a version 2 report, offline')
    .argument('[input]', 'the results; - is standard input', '-')
    .argument('[output]', 'the report; - is standard output', 'report.json')
    .requiredOption('--machine <name>', 'the machine that ran the benchmarks', readLabel)
    .requiredOption('--order <value>', 'the revision that was measured', readLabel);
  addSuiteOption(command, 'the suite that the report is for (default: nts)')
    .option('--order-field <name>', "a custom suite's order field", readLabel, DEFAULT_ORDER_FIELD)
    .option('--run-info <key=value>', 'a field of the run; may be repeated', addPair)
    .option('--machine-info <key=value>', 'a field of the machine; may be repeated', addPair)
    .addHelpText('after', EXAMPLE)
    .action(async (input: string, output: string, options: Options) => {
      const report = await blaming(labelOf(input), () => importReport(input, options));
      await refuseToOverwriteResults(output);
      await writeJsonText(output, `${JSON.stringify(report, null, 2)}\n`);
    });
}

/** `importreport *.txt` would put the report in the second file. */
async function refuseToOverwriteResults(output: string): Promise<void> {
  const isFile = await stat(output).then(
    (found) => found.isFile(),
    () => false,
  );
  const source = isFile ? await readSource(output).catch(() => undefined) : undefined;
  if (source?.kind === 'results')
    throw new CommandError(`${output} holds ${source.format}, so it is not overwritten; name another OUTPUT`);
}

function addPair(text: string, pairs: Pairs | undefined): Pairs {
  const at = text.indexOf('=');
  const key = text.slice(0, Math.max(at, 0)).trim();
  if (key === '') throw new InvalidArgumentError('Expected key=value.');
  return { ...pairs, [key]: text.slice(at + 1) };
}

async function importReport(input: string, options: Options): Promise<object> {
  const { testsuite = DEFAULT_SUITE, orderField } = options;
  const source = await readSource(input);
  if (source.kind !== 'results') {
    throw new CommandError(`This is already a ${source.format}; 'lntq submit' takes it as it is`);
  }
  const builtIn = await builtInSuite(testsuite);
  const isBuiltIn = builtIn !== undefined && orderFieldsOf(builtIn).includes(orderField);
  const inferred = inferredSuite(testsuite, orderField, source);
  // A report is refused for a metric that its suite lacks, so a harness's are kept to those that most suites have.
  const usual = isHarnessOutput(source) ? await builtInSuite(DEFAULT_SUITE) : undefined;
  const suite = isBuiltIn ? builtIn : { ...inferred, metrics: (usual ?? inferred).metrics };

  const { tests } = source.document;
  const machine = { ...options.machineInfo, name: options.machine };
  const run = { ...options.runInfo, [orderField]: options.order };
  const { report } = await fit({ ...source, document: { machine, run, tests } }, suite, {});
  for (const warning of report.warnings) printWarning(`${labelOf(input)}: ${warning}`);
  return {
    ...writeReport(report, suite),
    // The types of an inferred suite are guesses, which must not change a value.
    ...(!isBuiltIn && !usual && { tests }),
    // Lets `lntq submit` find the suite.
    ...(testsuite !== DEFAULT_SUITE && { schema: testsuite }),
  };
}
