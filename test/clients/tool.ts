import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';

/** Runs the command line of an installed package. */
export function runTool(name: string, args: string[], cwd: string) {
  const script = fileURLToPath(new URL(`../../node_modules/.bin/${name}`, import.meta.url));
  return new Promise<{ failed: boolean; output: string }>((resolve) => {
    execFile(process.execPath, [script, ...args], { cwd }, (error, stdout, stderr) => {
      resolve({ failed: error !== null, output: stdout + stderr });
    });
  });
}
