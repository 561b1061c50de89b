import { spawn } from 'node:child_process';
import { CommandError } from '../../terminal/errors.js';

const SILENCE_SECONDS = 60;

/** Every way in which git or ssh could ask for a password is shut. Messages are in English, as some are read. */
const UNATTENDED = {
  GIT_TERMINAL_PROMPT: '0',
  GIT_ASKPASS: '',
  SSH_ASKPASS_REQUIRE: 'never',
  GCM_INTERACTIVE: 'never',
  LC_ALL: 'C',
};

/** Its message is git's reason alone. */
class GitError extends CommandError {}

/** Gives what git printed, trimmed. It stops a git that says nothing for a minute. */
export function git(...args: string[]): Promise<string> {
  // In a session of its own, ssh has no terminal to ask on, and can be stopped along with git.
  const detached = process.platform !== 'win32';
  const env = { ...process.env, ...UNATTENDED };
  const child = spawn('git', args, { env, detached, stdio: ['ignore', 'pipe', 'pipe'] });
  const output = { stdout: '', stderr: '' };
  let timer: NodeJS.Timeout;
  return new Promise<string>((resolve, reject) => {
    timer = setTimeout(() => {
      reject(new GitError(`git said nothing for ${SILENCE_SECONDS} s`));
      try {
        process.kill((detached ? -1 : 1) * Number(child.pid));
      } catch {
        // It has ended, and what it started holds its pipes open.
      }
      child.stdout.destroy();
      child.stderr.destroy();
    }, SILENCE_SECONDS * 1000);
    for (const name of ['stdout', 'stderr'] as const) {
      child[name].setEncoding('utf8').on('data', (text: string) => {
        output[name] += text;
        timer.refresh();
      });
    }
    child.on('error', ({ code, message }: NodeJS.ErrnoException) => {
      reject(new GitError(code === 'ENOENT' ? 'git is not installed' : message));
    });
    child.on('close', (status) => {
      if (status === 0) resolve(output.stdout.trim());
      else reject(new GitError(reasonIn(output.stderr)));
    });
  }).finally(() => {
    clearTimeout(timer);
  });
}

/** For a question to which git says no by failing. */
export const askGit = (...args: string[]): Promise<string | undefined> => git(...args).catch(() => undefined);

export async function gitLines(...args: string[]): Promise<string[]> {
  return (await git(...args)).split('\n').filter(Boolean);
}

/** A remote's address in it may have a login. */
function reasonIn(stderr: string): string {
  const line = /^(?:fatal|error): .*/m.exec(stderr)?.[0] ?? stderr.trim().split('\n')[0] ?? '';
  return line.replace(/\/\/[^/\s]*@/g, '//');
}
