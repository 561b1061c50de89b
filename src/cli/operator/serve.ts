import { resolve } from 'node:path';
import type { Command } from 'commander';
import { type SettingName, SETTINGS, type Settings } from '../../server/settings.js';
import { addSettings } from './options/settings.js';
import { printResult } from '../terminal/output.js';

export function addServeCommand(program: Command): void {
  const command = program.command('serve').description('run the server');
  if (underNpmStart())
    command.showHelpAfterError('With npm, flags go after "--", as in: npm start -- --port 9000');
  const settings = addSettings(command, Object.keys(SETTINGS) as SettingName[]);
  command
    .addHelpText('after', '\nExample:\n  lntq serve --port 9000 --schemas ./suites --public-reads')
    .action(() => serve(settings()));
}

const underNpmStart = (): boolean => process.env.npm_lifecycle_event === 'start';

const invocation = (): string => (underNpmStart() ? 'npm run -s lntq --' : 'lntq');

async function serve(settings: Settings): Promise<void> {
  // Further signals are ignored: under npm, one Ctrl-C arrives twice.
  const signalled = new Promise((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve));

  const { startServer } = await import('../../server/start.js');
  const { url, suites, firstToken, stop } = await startServer(settings);
  printResult(`lntq is serving on ${url}`);
  if (settings.role === 'worker') {
    printResult(`  Jobs only    ${url}/healthz`);
  } else {
    // A browser sends no fragment to the server, so the token reaches no log.
    const fragment = firstToken ? `#token=${firstToken}` : '';
    printResult(`  Pages        ${url}/${fragment}`);
    printResult(`  GraphiQL     ${url}/graphql${fragment}`);
    printResult(`  Swagger UI   ${url}/api/v5/openapi/swagger-ui`);
    printResult(`  Suite files  ${suites.join(', ')}`);
  }
  if (!settings.databaseUrl) printResult(`  Data         ${resolve(settings.dataDir)}`);
  if (firstToken) {
    printResult(`  Admin token  ${firstToken}`);
    printResult(
      `The token is shown only this once. To make another: ${invocation()} key create --name me --scope admin`,
    );
  }

  const { shrinkWhenIdle } = await import('../../server/idle.js');
  shrinkWhenIdle();
  await signalled;
  await stop();
  printResult('lntq has stopped');
}
