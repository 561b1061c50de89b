// Links into a suite's repository, on GitHub, GitLab or Gitea.

/** A short one needs a letter, or it could be a revision's number. */
export const isCommitHash = (value: string): boolean =>
  /^(?:(?=.*[a-f])[0-9a-f]{7,64}|\d{40}|\d{64})$/i.test(value);

/** GitLab's pages are under `/-/`. One whose host does not say what it is redirects there. */
function pagesOf(repository: string): string {
  const root = repository.replace(/(?:\.git)?\/*$/, '');
  return new URL(root).hostname.includes('gitlab') ? `${root}/-` : root;
}

/** Null unless there is a repository and the value is a hash. */
export function commitUrl(repository: string | null | undefined, hash: string): string | null {
  return repository && isCommitHash(hash) ? `${pagesOf(repository)}/commit/${hash}` : null;
}

/** The commits after `from`, up to `to`. */
export function rangeUrl(repository: string | null | undefined, from: string, to: string): string | null {
  return repository && [from, to].every(isCommitHash)
    ? `${pagesOf(repository)}/compare/${from}...${to}`
    : null;
}
