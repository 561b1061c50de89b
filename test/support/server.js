// Plain JavaScript, because Jest's global set-up loads it too.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import process from 'node:process';
import { fileURLToPath, URL } from 'node:url';

export const BUILT_CLI = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

// These load the server's code, so under Jest they run from the bundle, which starts sooner.
const BUNDLED = ['serve', 'key'];
const cliFor = (command) => (BUNDLED.includes(command) && process.env.TEST_BUNDLED_CLI) || BUILT_CLI;

/** Starts the command line, with none of the developer's own LNTQ_ variables. `cli` may be a release's. */
export function spawnCli(args, env = {}, cli = cliFor(args[0])) {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('LNTQ_'));
  const child = spawn(process.execPath, [cli, ...args], {
    env: { ...Object.fromEntries(inherited), ...env },
  });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  const exited = once(child, 'close').then(([status]) => ({ status, ...output }));
  return { child, output, exited };
}

export const runCli = (args, env, cli) => spawnCli(args, env, cli).exited;

/** Starts `lntq serve` on a free port, and waits until it serves. */
export async function startServer(flags, env, cli) {
  const { child, output, exited } = spawnCli(['serve', '--port', '0', ...flags], env, cli);
  const url = await new Promise((resolve, reject) => {
    child.stdout.on('data', () => {
      const address = /serving on (\S+)/.exec(output.stdout)?.[1];
      if (address) resolve(address);
    });
    exited.then(({ stderr }) => reject(new Error(`The server did not start: ${stderr}`)));
  });
  const stop = (signal = 'SIGTERM') => {
    child.kill(signal);
    return exited;
  };
  return { url, child, output, exited, stop };
}
