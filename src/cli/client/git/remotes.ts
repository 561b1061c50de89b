// The repository that the clone came from, and its branches.
import { isShallow } from './history.js';
import { askGit, git, gitLines } from './run.js';

const USUAL_MAIN_BRANCHES = ['main', 'master', 'trunk'];

/** The remote that has the project's own branches. In a clone of a fork, that is not `origin`. */
export async function projectRemote(repository: string | null): Promise<string | undefined> {
  const remotes = await gitLines('remote');
  if (remotes.length < 2) return remotes[0];
  const keyOf = (url = ''): string | undefined => webAddress(url)?.replace(/^\w+/, '').toLowerCase();
  for (const remote of repository ? remotes : [])
    if (keyOf(await urlOf(remote)) === keyOf(repository ?? '')) return remote;
  return ['upstream', 'origin'].find((name) => remotes.includes(name)) ?? remotes[0];
}

export const urlOf = (remote: string): Promise<string | undefined> =>
  askGit('config', '--get', `remote.${remote}.url`);

/** The pages of a repository, from the address that it is cloned by. It has no login. */
export function webAddress(cloneUrl: string): string | undefined {
  const text = cloneUrl.includes('://') ? cloneUrl : cloneUrl.replace(/^([^/]{2,}?):\/?/, 'ssh://$1/');
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url?.hostname || !/^(?:https?|ssh|git):$/.test(url.protocol)) return undefined;
  const origin = url.protocol.startsWith('http') ? url.origin : `https://${url.hostname}`;
  return origin + url.pathname.replace(/(?:\.git)?\/*$/, '');
}

/** The remote's branch counts, and not the local one, which may be stale or have commits that were never pushed. */
export async function tipOf(branch: string, remote: string | undefined): Promise<string | undefined> {
  if (branch === 'HEAD') return undefined;
  const tipAt = (folder: string): Promise<string | undefined> =>
    askGit('show-ref', '--verify', '--hash', `refs/${folder}/${branch}`);
  const tracked = await tipAt(`remotes/${remote ?? 'origin'}`);
  if (tracked) return tracked;
  // The local one may be a fork's, or the name that a job's `git init` gave to whatever it then fetched.
  if (remote !== undefined && ((await tipAt('remotes/origin')) ?? (await isShallow()))) return undefined;
  return tipAt('heads');
}

/** The remote's default branch if the clone has noted it, or else a likely one. */
export async function defaultBranch(remote: string | undefined): Promise<string | undefined> {
  const prefix = `refs/remotes/${remote ?? 'origin'}/`;
  const noted = await askGit('symbolic-ref', '--quiet', `${prefix}HEAD`);
  if (noted) return noted.slice(prefix.length);
  for (const name of USUAL_MAIN_BRANCHES) if (await tipOf(name, remote)) return name;
  const locals = await gitLines('for-each-ref', '--format=%(refname:lstrip=2)', 'refs/heads');
  return remote === undefined && locals.length === 1 ? locals[0] : undefined;
}

export async function currentBranch(): Promise<string | undefined> {
  return (await askGit('symbolic-ref', '--quiet', 'HEAD'))?.replace(/^refs\/heads\//, '');
}

/** Brings the clone's copy of a remote branch up to date, and deepens a shallow clone. */
export async function fetchBranch(remote: string, branch: string): Promise<void> {
  // A name with `*` or `:` would change the meaning of the refspec.
  if ((await askGit('check-ref-format', `refs/heads/${branch}`)) === undefined) return;
  // Progress tells a long fetch from one that hangs.
  const flags = ['--progress', '--no-tags', '--no-recurse-submodules'];
  if (await isShallow()) flags.push('--unshallow');
  const refspec = `+refs/heads/${branch}:refs/remotes/${remote}/${branch}`;
  await git('-c', 'gc.auto=0', '-c', 'maintenance.auto=false', 'fetch', ...flags, '--', remote, refspec);
}
