import { readdir } from 'node:fs/promises';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import type { Context } from '../../api/context.js';
import { ApiError } from '../../api/errors.js';
import { FormatError, quote } from '../../formats/format-error.js';
import type { Outcome } from '../../modules/lnt/import/service.js';
import type { LntSuite } from '../../modules/lnt/source/suites.js';
import { callersFolder } from '../terminal/callers-folder.js';
import { CommandError, reasonOf } from '../terminal/errors.js';
import { printFailure, printProgress, printResult, printWarning } from '../terminal/output.js';
import { withDatabase } from './options/database.js';
import { interruption } from './options/interruption.js';
import { addSettings } from './options/settings.js';

const EXAMPLES = `
Examples:
  lntq import lnt /srv/lnt/data/lnt.db --profiles /srv/lnt/data/profiles --schemas /srv/lnt/schemas
  lntq import lnt postgresql://reader@db.example.com/lnt --suite nts`;

interface Options {
  profiles?: string;
  schemas?: string;
  suite?: string[];
  ignoreRegressions?: boolean;
}

const addSuite = (name: string, names: string[] = []): string[] => [...names, name];

const pathOf = (name: string): string => resolve(callersFolder() ?? '', name);

export function addImportCommand(program: Command): void {
  const command = program
    .command('import')
    .description("bring another system's history into the database, whether or not the server runs")
    .addHelpText('afterAll', EXAMPLES)
    .command('lnt')
    .description('copy what is new in an LNT v4 installation, which is only read')
    .argument('<source>', "LNT's SQLite file, or the URL of its PostgreSQL database")
    .option('--profiles <dir>', "LNT's folder of profiles, which are left out without it", pathOf)
    .option('--schemas <dir>', "LNT's folder of suite files", pathOf)
    .option('--suite <name>', 'import only this suite; may be repeated (default: all suites)', addSuite)
    .option('--ignore-regressions', 'do not look for changes in the imported runs');
  const settings = addSettings(command, ['dataDir', 'databaseUrl']);

  command.action(async (given: string, options: Options) => {
    const target = settings();
    const signal = interruption();
    const [{ openSource }, { readLntSuites }] = await Promise.all([
      import('../../modules/lnt/source/open.js'),
      import('../../modules/lnt/source/suites.js'),
    ]);
    if (options.profiles !== undefined) await checkFolder(options.profiles);
    try {
      const source = await openSource(given, pathOf, signal);
      try {
        const suites = chosen(await readLntSuites(source, options.schemas), options);
        await withDatabase(target, (context) => importAll(context, suites, options, signal));
      } finally {
        await source.close();
      }
    } catch (error) {
      if (signal.aborted)
        throw new CommandError('Interrupted. What was imported stays; run this again for the rest.');
      throw error;
    }
  });
}

async function checkFolder(folder: string): Promise<void> {
  await readdir(folder).catch((error: unknown) => {
    throw new CommandError(`Cannot read the profiles folder ${folder}: ${reasonOf(error)}.`);
  });
}

function chosen(suites: LntSuite[], { suite: wanted = [] }: Options): LntSuite[] {
  const names = suites.map(({ name }) => name);
  const unknown = wanted.find((name) => !names.includes(name));
  if (unknown !== undefined)
    throw new CommandError(
      `LNT has no suite named ${quote(unknown)}; it has ${names.map(quote).join(', ')}.`,
    );
  return suites.filter(({ name }) => wanted.length === 0 || wanted.includes(name));
}

async function importAll(
  context: Context,
  suites: LntSuite[],
  options: Options,
  signal: AbortSignal,
): Promise<void> {
  const [{ installJobQueue }, { importFromLnt }] = await Promise.all([
    import('../../db/jobs/install.js'),
    import('../../modules/lnt/import/service.js'),
  ]);
  // No server may have started on this database yet.
  await installJobQueue(context.db, printWarning);
  for (const lnt of suites) {
    const step = (doing: string): void => {
      signal.throwIfAborted();
      printProgress(`Importing ${lnt.name}: ${doing}`);
    };
    try {
      const { profiles, ignoreRegressions } = options;
      printOutcome(lnt, await importFromLnt(context, lnt, { profiles, step, detect: !ignoreRegressions }));
    } catch (error) {
      if (!(error instanceof ApiError || error instanceof FormatError)) throw error;
      printFailure(`Cannot import suite ${quote(lnt.name)}: ${error.message}`);
    }
  }
}

function printOutcome(lnt: LntSuite, { name, counts, omitted }: Outcome): void {
  const printRow = (label: string, ...cells: (string | number)[]): void => {
    printResult(label.padEnd(16) + cells.map((cell) => cell.toLocaleString('en').padStart(14)).join(''));
  };
  printResult(`Suite ${name}${name === lnt.name ? '' : `, which LNT calls ${quote(lnt.name)}`}`);
  printRow('', 'in LNT', 'here', 'added now');
  for (const { what, inLnt, here, added } of counts) printRow(`  ${what}`, inLnt, here, added);
  for (const [reason, { count, names }] of Object.entries(omitted))
    printWarning(`${name}: ${reason} (${count}): ${names.join('; ')}${count > names.length ? '; …' : ''}`);
}
