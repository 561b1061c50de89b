import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { CommandError } from '../../terminal/errors.js';

export interface Commit {
  hash: string;
  /** The number of commits up to this one. A shallow clone cannot tell. */
  position: number | null;
}

export async function readHead(): Promise<Commit> {
  const hash = await git('rev-parse', '--verify', 'HEAD');
  if ((await git('rev-parse', '--is-shallow-repository')) !== 'false') return { hash, position: null };
  return { hash, position: Number(await git('rev-list', '--count', hash, '--')) };
}

async function git(...args: string[]): Promise<string> {
  try {
    return (await promisify(execFile)('git', args)).stdout.trim();
  } catch (error) {
    const { code, stderr, message } = error as NodeJS.ErrnoException & { stderr?: string };
    const reason = code === 'ENOENT' ? 'git is not installed' : (stderr ?? message).split('\n')[0];
    throw new CommandError(
      `No order is named, and git's HEAD cannot be read (${String(reason)}); give --order`,
    );
  }
}
