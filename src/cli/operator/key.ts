import { type Command, Option } from 'commander';
import { SCOPES } from '../../api/authorize.js';
import type { Context } from '../../api/context.js';
import type { Scope } from '../../db/generated/enums.js';
import type * as KeyService from '../../modules/keys/service.js';
import { addSettings } from './options/settings.js';
import { printMessage, printResult, printWarning } from '../terminal/output.js';

const EXAMPLES = `
Examples:
  lntq key create --name ci --scope submit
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
    .addOption(new Option('--scope <scope>', 'what the key may do').choices(SCOPES).makeOptionMandatory());
  onDatabase(create, async (keys, context) => {
    const { name, scope } = create.opts<{ name: string; scope: Scope }>();
    printResult((await keys.createKey(context, name, scope)).token);
  });

  onDatabase(key.command('list').description('list the keys'), async (keys, context) => {
    printResult(formatRow('PREFIX', 'SCOPE', 'STATE', 'LAST USED', 'NAME'));
    for (const { prefix, scope, isActive, lastUsedAt, name } of await keys.listKeys(context)) {
      printResult(
        formatRow(prefix, scope, isActive ? 'active' : 'revoked', lastUsedAt?.toISOString() ?? 'never', name),
      );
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

function formatRow(prefix: string, scope: string, state: string, lastUsed: string, name: string): string {
  return [prefix.padEnd(8), scope.padEnd(6), state.padEnd(7), lastUsed.padEnd(24), name].join('  ');
}

function onDatabase(command: Command, work: Work): void {
  const settings = addSettings(command, ['dataDir', 'databaseUrl']);
  command.action(async () => {
    const { dataDir, databaseUrl } = settings();
    const [{ openDatabase }, { attachEmbedded }, keys] = await Promise.all([
      import('../../server/database.js'),
      import('../../db/embedded/index.js'),
      import('../../modules/keys/service.js'),
    ]);
    const { context, close } = await openDatabase(databaseUrl, () => attachEmbedded(dataDir), printWarning);
    await work(keys, context).finally(close);
  });
}
