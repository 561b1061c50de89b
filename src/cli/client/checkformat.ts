import { type Command, Option } from 'commander';
import { quote } from '../../formats/format-error.js';
import { isJsonObject } from '../../formats/syntax/json/read.js';
import type { Report } from '../../formats/report/report.js';
import type { SuiteDefinition } from '../../formats/suite/definition.js';
import { builtInSuite } from './suites/built-in.js';
import { blaming, isUsersMistake } from '../terminal/errors.js';
import { labelOf, readBytes } from './reports/files.js';
import { inferredSuite } from './suites/inferred.js';
import { countOf, printFailure, printResult, printWarning } from '../terminal/output.js';
import type { Placement } from './reports/placement.js';
import { readSourceOrHistory } from './history/read.js';
import type { Source } from './reports/source.js';
import { addSuiteOption, DEFAULT_ORDER_FIELD, DEFAULT_SUITE } from './suites/suite.js';
import { fit, NothingFits } from './reports/fit.js';

const EXAMPLES = `
Without a suite file, a file is checked against a built-in suite, or else for its structure only.

Examples:
  lntq checkformat report.json results.txt
  lntq checkformat --suite-file proxy.yaml report.json`;

interface Options {
  suiteFile?: string;
  testsuite?: string;
}

/** What a file is checked against. */
interface Standard {
  suite: SuiteDefinition;
  description: string;
  isInferred?: true;
}

export function addCheckFormatCommand(program: Command): void {
  const command = program
    .command('checkformat')
    .description('check that files can be submitted, offline')
    .argument('<files...>', 'reports, text results or harness output; - is standard input')
    .addOption(new Option('--suite-file <file>', "the suite's definition, in YAML").conflicts('testsuite'));
  addSuiteOption(command, 'the suite (default: the one that the file names, else nts)')
    .addHelpText('after', EXAMPLES)
    .action(checkFormat);
}

async function checkFormat(paths: string[], { suiteFile, testsuite }: Options): Promise<void> {
  const given = suiteFile === undefined ? undefined : await standardIn(suiteFile);
  for (const path of new Set(paths)) {
    try {
      const source = await readSourceOrHistory(path);
      await check(labelOf(path), source, given ?? (await standardFor(source, testsuite)));
    } catch (error) {
      if (!isUsersMistake(error)) throw error;
      printFailure(`${labelOf(path)}: ${error.message}`);
    }
  }
}

async function standardIn(path: string): Promise<Standard> {
  const { readSuiteFile } = await import('../../formats/suite/file.js');
  const suite = await blaming(labelOf(path), async () => readSuiteFile(await readBytes(path)));
  return { suite, description: `against suite ${quote(suite.name)} in ${labelOf(path)}` };
}

async function standardFor(source: Source, testsuite: string | undefined): Promise<Standard> {
  const { run } = source.document;
  const hasOtherOrderField = isJsonObject(run) && !(DEFAULT_ORDER_FIELD in run);
  const name = testsuite ?? source.suite ?? (hasOtherOrderField ? undefined : DEFAULT_SUITE);
  const suite = name === undefined ? undefined : await builtInSuite(name);
  if (suite) return { suite, description: `against the built-in suite ${quote(suite.name)}` };
  return {
    suite: inferredSuite(name ?? 'unknown', DEFAULT_ORDER_FIELD, source),
    description: `for structure only, with no suite file${name === undefined ? '' : ` for ${quote(name)}`}`,
    isInferred: true,
  };
}

async function check(label: string, source: Source, standard: Standard): Promise<void> {
  const { suite, description } = standard;
  const placement = standIns(source, standard);
  // A harness's output is as valid for a suite that `--create` has yet to fill.
  const { report } = await blaming(`Checked ${description}`, () =>
    fit(source, suite, placement).catch((error: unknown) => {
      if (!(error instanceof NothingFits)) throw error;
      printWarning(`${label}: ${error.message}`);
      return fit(source, suite, placement, true);
    }),
  );
  await checkProfiles(report);
  for (const warning of report.warnings) printWarning(`${label}: ${warning}`);
  printResult(
    `${label}: valid (${source.format}, ${countOf(report.tests.length, 'test')}), checked ${description}`,
  );
}

/** A report must name its machine and order. Only what a file cannot say, or we cannot know, is made up. */
function standIns({ kind }: Source, { isInferred }: Standard): Placement {
  if (kind === 'results') return { machine: 'any', order: '0' };
  return isInferred ? { order: '0' } : {};
}

async function checkProfiles({ tests }: Report): Promise<void> {
  const testByProfile = new Map(tests.flatMap(({ name, profile }) => (profile ? [[profile, name]] : [])));
  for (const [profile, name] of testByProfile) {
    await blaming(`The profile of test ${quote(name)}`, async () =>
      (await import('../../formats/profiles/read-profile.js')).readProfile(profile),
    );
  }
}
