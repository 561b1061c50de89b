// Whether a commit is on the main line or on a branch, and what it is to be compared with.
import { MAX_VALUE_LENGTH } from '../../../formats/report/fields.js';
import { quote } from '../../../formats/format-error.js';
import type { SuiteDefinition } from '../../../formats/suite/definition.js';
import { baseOf, forkPoint, isAncestor, isWhole, parentsOf, readHead, resolveCommit } from './history.js';
import { type Job, type PullRequest, readJob } from './job.js';
import { currentBranch, defaultBranch, projectRemote, tipOf } from './remotes.js';

export const DEEPEN = 'with "fetch-depth: 0" on GitHub, "GIT_DEPTH: 0" on GitLab, or "git fetch --unshallow"';

/** The clone that the command runs in. */
export interface Checkout {
  head: string;
  remote: string | undefined;
  /** The suite's main branch, or else the repository's default one, if that is known. */
  main: string | undefined;
  job: Job;
}

export interface Place {
  /** What was measured. */
  commit: string;
  /** What the results are stored under. For a pull request's merge commit, that is the pull request's own head. */
  hash: string;
  /** Null on the main line. */
  branch: string | null;
  /** Where `hash` left the main branch. */
  mainBase: string | undefined;
  /** What `commit` is to be compared with: its merge base, or its first parent. */
  base: string | undefined;
  /** Why the clone cannot tell, and what to do about it. The commit is then taken to be on a branch. */
  doubt: string | undefined;
}

export interface PlaceOptions {
  branch?: string;
  base?: string;
}

/** Fails with git's reason outside a repository. */
export async function readCheckout(suite: SuiteDefinition): Promise<Checkout> {
  const [head, remote] = await Promise.all([readHead(), projectRemote(suite.repository)]);
  const job = readJob();
  return { head, remote, job, main: suite.main_branch ?? job.defaultBranch ?? (await defaultBranch(remote)) };
}

export async function placeOf(checkout: Checkout, commit: string, options: PlaceOptions): Promise<Place> {
  const { head, remote, main } = checkout;
  const job = commit === head ? checkout.job : {};
  const { request } = job;
  const parents = await parentsOf(commit);
  const given = options.base === undefined ? undefined : await tipsOfRef(options.base, remote);
  const mainTips = await tipsOfBranch(main, commit, remote, request);

  if (mainTips[0] !== undefined && (await forkPoint(commit, mainTips[0])) === commit) {
    const base = given ? await baseOf(commit, ...given) : parents[0];
    return { commit, hash: commit, branch: null, mainBase: parents[0], base, doubt: undefined };
  }

  const target = options.base ?? request?.target ?? main;
  const tips = given ?? (target === main ? mainTips : await tipsOfBranch(target, commit, remote, request));
  const merged = await headMergedBy(commit, parents, tips, request);
  const hash = merged ?? commit;
  const mainBase = await baseOf(hash, ...mainTips);
  const base = merged && !given ? parents[0] : await baseOf(commit, ...tips);
  const names = [options.branch, job.branch, commit === head ? await currentBranch() : undefined];

  let doubt: string | undefined;
  const isMissing = mainTips.length === 0 || base === undefined;
  const missing = quote((mainTips.length === 0 ? main : target) ?? 'main');
  if (!(await isWhole(commit, ...mainTips, ...tips)))
    doubt = `The clone is shallow; fetch the whole history, ${DEEPEN}`;
  else if (isMissing)
    doubt = `The clone has no branch ${missing} that shares history with the commit; check ${mainTips.length === 0 ? "the suite's main_branch" : 'the name'}, and fetch it, as "fetch-depth: 0" does on GitHub`;
  return { commit, hash, branch: branchName(names, hash, main), mainBase, base, doubt };
}

/** The first of `names` that cannot be taken for the main branch. */
export function branchName(names: (string | undefined)[], hash: string, main = 'main'): string {
  const isUsable = (name = ''): boolean => name !== '' && name !== main && name.length <= MAX_VALUE_LENGTH;
  return names.map((name) => name?.trim()).find(isUsable) ?? `detached/${hash}`;
}

async function tipsOfRef(ref: string, remote: string | undefined): Promise<string[]> {
  const tip = (await tipOf(ref, remote)) ?? (await resolveCommit(ref));
  return tip === undefined ? [] : [tip];
}

/** The commits that are known to be on a branch: the clone's tip of it, and the one that a pull request names. */
async function tipsOfBranch(
  branch: string | undefined,
  commit: string,
  remote: string | undefined,
  request: PullRequest | undefined,
): Promise<string[]> {
  if (branch === undefined) return [];
  const tip = await tipOf(branch, remote);
  // A job may have cloned the fork, whose branch of that name is then the very thing under review.
  const isForks =
    tip && request?.isFromFork && (request.head ?? commit) === commit && (await isAncestor(commit, tip));
  const named = request?.target === branch && request.base ? await resolveCommit(request.base) : undefined;
  return [isForks ? undefined : tip, named].filter((each) => each !== undefined);
}

/** The pull request's own head, if `commit` is the merge that the service made, and not one that its author did. */
async function headMergedBy(
  commit: string,
  parents: string[],
  [tip]: string[],
  request: PullRequest | undefined,
): Promise<string | undefined> {
  const [first, second, ...others] = parents;
  if (!request || !first || !second || others.length > 0 || request.head === commit) return undefined;
  if (request.merge === commit || request.head === second) return second;
  // With nothing else to go by: an author's merge has the author's own commit first.
  const isUnsaid = (request.head ?? request.merge) === undefined;
  return isUnsaid && tip !== undefined && (await isAncestor(first, tip)) ? second : undefined;
}
