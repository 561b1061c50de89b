// What a CI service's variables say about the job. They give names, and never decide what is on the main line.
import { readFileSync } from 'node:fs';
import { isJsonObject } from '../../../formats/syntax/json/read.js';

export interface Job {
  /** A fork's is `OWNER:NAME`. */
  branch?: string;
  defaultBranch?: string;
  request?: PullRequest;
}

export interface PullRequest {
  /** The branch that it is to be merged into. */
  target?: string;
  isFromFork: boolean;
  /** Its own newest commit. */
  head?: string;
  /** A commit of the target, no older than the merge base. */
  base?: string;
  /** The commit that the service made to try the merge. */
  merge?: string;
}

type Variables = Record<string, string | undefined>;

export function readJob(env: Variables = process.env): Job {
  // Services leave empty what does not apply.
  const set = Object.fromEntries(Object.entries(env).filter(([, value]) => value));
  return (set.GITLAB_CI ?? set.CI_MERGE_REQUEST_IID ?? set.CI_COMMIT_BRANCH) ? gitLab(set) : gitHub(set);
}

function gitHub(env: Variables): Job {
  const event = readEvent(env.GITHUB_EVENT_PATH);
  const defaultBranch = textAt(event, 'repository.default_branch');
  const ofRequest = (path: string): string | undefined => textAt(event, `pull_request.${path}`);
  const name = env.GITHUB_HEAD_REF ?? ofRequest('head.ref');
  const ref = env.GITHUB_REF ?? '';
  if (name === undefined && !ref.startsWith('refs/pull/'))
    return { branch: /^refs\/heads\/(.+)/.exec(ref)?.[1], defaultBranch };
  const source = ofRequest('head.repo.full_name');
  const isOwn =
    source === undefined || source === (ofRequest('base.repo.full_name') ?? env.GITHUB_REPOSITORY);
  const job = forRequest(name, isOwn ? undefined : source, {
    target: env.GITHUB_BASE_REF ?? ofRequest('base.ref'),
    head: ofRequest('head.sha'),
    base: ofRequest('base.sha'),
    merge: /^refs\/pull\/\d+\/merge$/.test(ref) ? env.GITHUB_SHA : undefined,
  });
  return { ...job, defaultBranch };
}

function gitLab(env: Variables): Job {
  const name = env.CI_MERGE_REQUEST_SOURCE_BRANCH_NAME;
  const defaultBranch = env.CI_DEFAULT_BRANCH;
  if ((name ?? env.CI_MERGE_REQUEST_IID) === undefined)
    return { branch: env.CI_COMMIT_BRANCH, defaultBranch };
  const source = env.CI_MERGE_REQUEST_SOURCE_PROJECT_PATH;
  const isOwn = source === (env.CI_MERGE_REQUEST_PROJECT_PATH ?? env.CI_PROJECT_PATH);
  // Only a pipeline of merged results has this.
  const mergedHead = env.CI_MERGE_REQUEST_SOURCE_BRANCH_SHA;
  const job = forRequest(name, isOwn ? undefined : source, {
    target: env.CI_MERGE_REQUEST_TARGET_BRANCH_NAME,
    head: mergedHead ?? env.CI_COMMIT_SHA,
    base: env.CI_MERGE_REQUEST_DIFF_BASE_SHA,
    merge: mergedHead && env.CI_COMMIT_SHA,
  });
  return { ...job, defaultBranch };
}

/** `fork` is its path, as in `OWNER/PROJECT`. */
function forRequest(
  name: string | undefined,
  fork: string | undefined,
  request: Omit<PullRequest, 'isFromFork'>,
): Job {
  // No branch is merged into itself.
  const isFromFork = fork !== undefined || (name !== undefined && name === request.target);
  const branch = name && fork ? `${fork.replace(/\/[^/]*$/, '')}:${name}` : name;
  return { branch, request: { ...request, isFromFork } };
}

function readEvent(path: string | undefined): unknown {
  try {
    return path && JSON.parse(readFileSync(path, 'utf8'));
  } catch {
    // A container may have the job's variables without its files.
    return undefined;
  }
}

function textAt(document: unknown, path: string): string | undefined {
  const value = path.split('.').reduce((at, key) => (isJsonObject(at) ? at[key] : undefined), document);
  return typeof value === 'string' && value !== '' ? value : undefined;
}
