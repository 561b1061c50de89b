// Questions about the graph of commits. Only `resolveCommit` takes a user's text; the rest take full hashes.
import { askGit, git, gitLines } from './run.js';

export const readHead = (): Promise<string> => git('rev-parse', '--verify', 'HEAD');

export async function resolveCommit(ref: string): Promise<string | undefined> {
  // Git would take the first for an option, and the second for an exclusion.
  if (/^[-^]/.test(ref)) return undefined;
  return askGit('rev-parse', '--verify', '--quiet', `${ref}^{commit}`);
}

export const shortHash = (hash: string): string => (isFullHash(hash) ? hash.slice(0, 10) : hash);

export const isFullHash = (value: string): boolean => /^(?:[\da-f]{40}|[\da-f]{64})$/.test(value);

/** Read from the commit itself, since a shallow clone hides the parents of its oldest commits from git's walks. */
export async function parentsOf(commit: string): Promise<string[]> {
  const [header = ''] = (await git('cat-file', 'commit', commit)).split('\n\n');
  return header.match(/(?<=^parent )\w+$/gm) ?? [];
}

export const isShallow = async (): Promise<boolean> =>
  (await git('rev-parse', '--is-shallow-repository')) !== 'false';

/** Whether the clone has all the history of these commits. A shallow one may, if only other branches are cut. */
export async function isWhole(...commits: string[]): Promise<boolean> {
  if (!(await isShallow())) return true;
  for (const root of await gitLines('rev-list', '--max-parents=0', '--ignore-missing', ...commits, '--'))
    if ((await parentsOf(root)).length > 0) return false;
  return (await Promise.all(commits.map(resolveCommit))).every(Boolean);
}

/** The number of commits up to this one, which grows with every step of a history, however it merges. */
export async function positionOf(commit: string): Promise<number | null> {
  return (await isWhole(commit)) ? Number(await git('rev-list', '--count', commit, '--')) : null;
}

/** `commit` and its first-parent history, nearest first, as far as the clone has it. */
export async function firstParentsFrom(commit: string, limit: number): Promise<string[]> {
  const flags = ['--first-parent', '--ignore-missing', `--max-count=${limit}`];
  const found = await gitLines('rev-list', ...flags, commit, '--');
  return found.length > 0 ? found : [commit];
}

/** The arguments that select what `commit` has and none of `bases` has. */
export function since(bases: readonly string[], commit: string): string[] {
  return ['--ignore-missing', commit, ...bases.map((base) => `^${base}`), '--'];
}

/** The newest commit of `tip`'s first-parent history that `commit` has in its own history, or is. */
export async function forkPoint(commit: string, tip: string): Promise<string | undefined> {
  const oldest = (await gitLines('rev-list', '--first-parent', '--parents', ...since([commit], tip))).at(-1);
  return oldest === undefined ? tip : oldest.split(' ')[1];
}

export async function isAncestor(commit: string, of: string): Promise<boolean> {
  return (await askGit('merge-base', '--is-ancestor', commit, of)) !== undefined;
}

/** The merge base with whichever tip is nearer, but never `commit` itself, as it would be once it is merged. */
export async function baseOf(commit: string, ...tips: string[]): Promise<string | undefined> {
  const [tip] = tips;
  if (tip === undefined) return undefined;
  let base = await askGit('merge-base', commit, ...tips);
  if (base === commit) base = await forkPoint(commit, tip);
  return base === commit ? (await parentsOf(commit))[0] : base;
}
