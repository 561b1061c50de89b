import { execFileSync } from 'node:child_process';

/** A newcomer's environment: without lntq's settings, or what "npm run" says about the checkout. */
export const CLEAN_ENV = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(LNTQ_|npm_(?!config_)|npm_config_(local_)?prefix$)/.test(name),
  ),
);

/** Gives a command's output. What it wrote to standard error shows only if it fails. */
export function shell(cwd: string, command: string, ...args: string[]): string {
  return execFileSync(command, args, {
    cwd,
    env: CLEAN_ENV,
    encoding: 'utf8',
    maxBuffer: Infinity,
    stdio: 'pipe',
  });
}
