import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { delimiter, resolve } from 'node:path';

const parent = process.ppid;

/**
 * Runs a tool and gives what it printed, which is shown only if it fails.
 * @param {string} command
 * @param {string[]} args
 * @param {NodeJS.ProcessEnv} [env]
 * @returns {Promise<string>}
 */
export async function run(command, args, env = {}) {
  const child = spawn(command, args, {
    env: { ...process.env, ...env, PATH: [resolve('node_modules/.bin'), process.env.PATH].join(delimiter) },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (/** @type {string} */ text) => (output += text));
  }
  // npm passes SIGTERM to the shell that started this script, which dies without passing it on.
  const orphanCheck = setInterval(() => {
    if (process.ppid === parent) return;
    child.kill();
    process.exit(1);
  }, 100);
  try {
    await once(child, 'close');
  } finally {
    clearInterval(orphanCheck);
  }
  if (child.exitCode !== 0) throw new Error(`"${command} ${args.join(' ')}" failed:\n${output.trimEnd()}`);
  return output;
}
