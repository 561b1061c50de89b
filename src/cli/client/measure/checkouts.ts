// Temporary worktrees, which leave the user's files, index and HEAD alone.
import { cp, mkdtemp, rm } from 'node:fs/promises';
import { devNull, tmpdir } from 'node:os';
import { join } from 'node:path';
import { isSystemError } from '../../../formats/system-error.js';
import { CommandError, reasonOf } from '../../terminal/errors.js';
import { printWarning } from '../../terminal/output.js';
import { readHead } from '../git/history.js';
import { askGit, git } from '../git/run.js';
import { runChild } from './child.js';

const NOBODY = {
  GIT_AUTHOR_NAME: 'lntq',
  GIT_AUTHOR_EMAIL: '',
  GIT_COMMITTER_NAME: 'lntq',
  GIT_COMMITTER_EMAIL: '',
};

export class Checkouts {
  private readonly paths: string[] = [];

  private constructor(
    private readonly folder: string,
    private readonly signal: AbortSignal,
  ) {}

  static async open(signal: AbortSignal): Promise<Checkouts> {
    const folder = await mkdtemp(join(tmpdir(), 'lntq-')).catch((error: unknown) => {
      throw new CommandError(`Cannot make a folder in ${tmpdir()}: ${reasonOf(error)}; TMPDIR names another`);
    });
    return new Checkouts(folder, signal);
  }

  /** Gives its path. All paths are equally long, since the size of a program's environment can change its speed. */
  async add(commit: string): Promise<string> {
    const path = join(this.folder, commit.slice(0, 16));
    this.paths.push(path);
    await this.git(['worktree', 'add', '--quiet', '--detach', path, commit]);
    return path;
  }

  /** The working tree as a commit that no ref points to. It has new files too, unless git ignores them. */
  async snapshot(): Promise<string> {
    const index = join(this.folder, 'index');
    // Git tells a file that has just been changed by the index's own time.
    await cp(await git('rev-parse', '--git-path', 'index'), index, { preserveTimestamps: true }).catch(
      (error: unknown) => {
        if (!isSystemError(error, 'ENOENT')) throw error;
      },
    );
    await this.git(['add', '--all'], { GIT_INDEX_FILE: index });
    const status = await this.git(['status', '--porcelain=v2'], { GIT_INDEX_FILE: index });
    if (/^1 .. S.(?:M.|.U) /m.test(status))
      printWarning('A submodule has uncommitted changes, which are not measured');
    const [tree, head] = [await this.git(['write-tree'], { GIT_INDEX_FILE: index }), await readHead()];
    if (tree === (await git('rev-parse', `${head}^{tree}`))) return head;
    return this.git(['commit-tree', '--no-gpg-sign', '-p', head, '-m', 'The working tree', tree], NOBODY);
  }

  async removeAll(): Promise<void> {
    await rm(this.folder, { recursive: true, force: true, maxRetries: 3 }).catch((error: unknown) => {
      printWarning(`Cannot remove ${this.folder}: ${reasonOf(error)}`);
    });
    // Pruning would also drop the user's own worktrees that are on a disk which is not mounted.
    for (const path of this.paths) await askGit('worktree', 'remove', '--force', '--force', path);
  }

  /** For work that may take long, and must stop on Ctrl-C. The user's hooks are for the user's checkouts. */
  private async git(args: string[], variables: NodeJS.ProcessEnv = {}): Promise<string> {
    const { signal } = this;
    signal.throwIfAborted();
    const env = { ...process.env, GIT_INDEX_FILE: undefined, ...variables };
    const flags = ['-c', `core.hooksPath=${devNull}`, '-c', 'core.splitIndex=false'];
    const { fault, stdout, tail } = await runChild('git', [...flags, ...args], { env, signal, keeps: true });
    signal.throwIfAborted();
    if (fault)
      throw new CommandError(`Copying the code to a temporary worktree failed, as git ${fault}`, tail);
    return stdout.toString().trim();
  }
}
