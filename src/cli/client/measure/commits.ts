// The commits that a person names.
import { quote } from '../../../formats/format-error.js';
import { CommandError } from '../../terminal/errors.js';
import { printWarning } from '../../terminal/output.js';
import { isShallow, parentsOf, resolveCommit, shortHash, since } from '../git/history.js';
import { DEEPEN } from '../git/place.js';
import { git, gitLines } from '../git/run.js';

export async function commitOf(ref: string): Promise<string> {
  const commit = await resolveCommit(ref);
  if (commit !== undefined) return commit;
  await git('rev-parse', '--git-dir').catch((error: unknown) => {
    throw new CommandError(`This needs a git repository (${(error as Error).message})`);
  });
  const advice = (await isShallow()) ? `. The clone is shallow; fetch the whole history, ${DEEPEN}` : '';
  throw new CommandError(`${quote(ref)} is no commit of this clone${advice}`);
}

/** `bad`'s first-parent history, oldest first, from the last commit there that `good` has in its own. */
export async function lineBetween(good: string, bad: string): Promise<string[]> {
  if (good === bad) throw new CommandError(`Both ends are ${shortHash(good)}`);
  const line = await gitLines('rev-list', '--first-parent', '--reverse', ...since([good], bad));
  if (line[0] === undefined)
    throw new CommandError(`${shortHash(bad)} is older than ${shortHash(good)}; give the older commit first`);
  const [parent] = await parentsOf(line[0]);
  if (parent === undefined)
    throw new CommandError(`${shortHash(good)} and ${shortHash(bad)} share no history`);
  const first = await commitOf(parent);
  if (first !== good) {
    printWarning(
      `${shortHash(good)} is not in the first-parent history of ${shortHash(bad)}, so the search starts at ${shortHash(first)}`,
    );
  }
  return [first, ...line];
}

export function subjectOf(commit: string): Promise<string> {
  return git('log', '-1', '--no-show-signature', '--encoding=UTF-8', '--format=%s', commit, '--');
}
