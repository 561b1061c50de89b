// Real repositories, and clones of them as CI services make them.
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { fileOf, folder, git } from './support.js';

export function makeRepository(main = 'main', ...flags: string[]) {
  const path = mkdtempSync(join(folder, 'r'));
  const run = (...args: string[]) => git('-C', path, ...args);
  const head = () => run('rev-parse', 'HEAD');
  run('init', '--template=', '-b', main, ...flags);
  return {
    git: run,
    url: pathToFileURL(path).href,
    env: { GIT_DIR: join(path, '.git'), GIT_WORK_TREE: path },
    commit(message: string, ...more: string[]) {
      run('-c', 'maintenance.auto=false', 'commit', '--allow-empty', '-m', message, ...more);
      return head();
    },
    /** Makes a commit with these parents, and points `ref` at it. */
    commitOn(ref: string, message: string, ...parents: string[]) {
      const flags = parents.flatMap((parent) => ['-p', parent]);
      const hash = run('commit-tree', `${parents[0]!}^{tree}`, '-m', message, ...flags);
      run('update-ref', ref.startsWith('refs/') ? ref : `refs/heads/${ref}`, hash);
      return hash;
    },
  };
}

export type Repository = ReturnType<typeof makeRepository>;

/** As actions/checkout and GitLab's runner do it. With a depth, they fetch nothing but the job's own ref. */
export function checkOut(origin: Repository, commit: string, ref: string, depth = 0) {
  const clone = makeRepository('unborn');
  clone.git('remote', 'add', 'origin', origin.url);
  const others = depth > 0 ? [`--depth=${depth}`] : ['+refs/heads/*:refs/remotes/origin/*'];
  clone.git('fetch', '--no-tags', '--no-auto-gc', 'origin', ...others, `+${commit}:${ref}`);
  clone.git('checkout', '--detach', commit);
  return clone;
}

/** The variables of a `pull_request` job on GitHub. */
export function pullRequest(merge: string, head: string, { name = 'topic', owner = 'o', base = {} } = {}) {
  const target = { ref: 'main', repo: { full_name: 'o/r' }, ...base };
  const source = { ref: name, sha: head, repo: { full_name: `${owner}/r` } };
  return {
    GITHUB_ACTIONS: 'true',
    GITHUB_REPOSITORY: 'o/r',
    GITHUB_REF: 'refs/pull/7/merge',
    GITHUB_SHA: merge,
    GITHUB_HEAD_REF: name,
    GITHUB_BASE_REF: target.ref,
    GITHUB_EVENT_PATH: fileOf({ pull_request: { number: 7, head: source, base: target } }),
  };
}
