import { type Command, Option } from 'commander';
import { SCOPES } from '../../api/authorize.js';
import type { Context } from '../../api/context.js';
import type { KeyInput } from '../../modules/keys/input.js';
import type * as KeyService from '../../modules/keys/service.js';
import { withDatabase } from './options/database.js';
import { addSettings } from './options/settings.js';
import { printMessage, printResult } from '../terminal/output.js';

const EXAMPLES = `
Examples:
  lntq key create --name ci --scope submit
  lntq key create --name storage-ci --scope submit --suite storage --expires-at 2030-01-01
  lntq key list
  lntq key revoke 1f0c9a2e`;

type Work = (keys: typeof KeyService, context: Context) => Promise<void>;

export function addKeyCommand(program: Command): void {
  const key = program
    .command('key')
    .description('manage API keys in the database itself, whether or not the server runs')
    .addHelpText('afterAll', EXAMPLES);

  const create = key
    .command('create')
    .description('make a key and print its token')
    .requiredOption('--name <text>', 'who or what the key is for')
    .addOption(new Option('--scope <scope>', 'what the key may do').choices(SCOPES).makeOptionMandatory())
    .option('--suite <name>', 'limit it to this suite; may be repeated (default: all suites)', addSuite)
    .option('--expires-at <time>', 'when it stops working, as an ISO 8601 date or time (default: never)');
  onDatabase(create, async (keys, context) => {
    const { suite: suites, ...input } = create.opts<KeyInput & { suite?: string[] }>();
    printResult((await keys.createKey(context, { ...input, suites })).token);
  });

  onDatabase(key.command('list').description('list the keys'), async (keys, context) => {
    printResult(formatRow('PREFIX', 'SCOPE', 'STATE', 'LAST USED', 'NAME'));
    for (const each of await keys.listKeys(context)) {
      const lastUsed = each.lastUsedAt?.toISOString() ?? 'never';
      printResult(formatRow(each.prefix, each.scope, keys.stateOf(each), lastUsed, nameWithLimits(each)));
    }
  });

  const revoke = key
    .command('revoke')
    .description('stop a key from working')
    .argument('<prefix>', "the token's first 8 characters");
  onDatabase(revoke, async (keys, context) => {
    const { prefix, name } = await keys.revokeKey(context, String(revoke.args[0]));
    printMessage(`Revoked ${prefix} (${name})`);
  });
}

const addSuite = (name: string, names: string[] = []): string[] => [...names, name];

// Not as columns, because scripts take the fifth column and all that follows it for the name.
function nameWithLimits({ name, suites, expiresAt }: KeyService.ApiKey): string {
  const limits = [
    ...(suites.length > 0 ? [`suites: ${suites.join(', ')}`] : []),
    ...(expiresAt ? [`expires: ${expiresAt.toISOString()}`] : []),
  ];
  return limits.length > 0 ? `${name}  (${limits.join('; ')})` : name;
}

function formatRow(prefix: string, scope: string, state: string, lastUsed: string, name: string): string {
  return [prefix.padEnd(8), scope.padEnd(6), state.padEnd(7), lastUsed.padEnd(24), name].join('  ');
}

function onDatabase(command: Command, work: Work): void {
  const settings = addSettings(command, ['dataDir', 'databaseUrl']);
  command.action(async () => {
    const target = settings();
    const keys = await import('../../modules/keys/service.js');
    await withDatabase(target, (context) => work(keys, context));
  });
}
