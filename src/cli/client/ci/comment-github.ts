import { readFileSync } from 'node:fs';
import { isJsonObject } from '../../../formats/syntax/json/read.js';
import { CommandError } from '../../terminal/errors.js';
import { ServiceApi, type Thread } from './comment-api.js';

const GITHUB = {
  name: 'GitHub',
  variables: { url: 'GITHUB_API_URL', token: 'GITHUB_TOKEN' },
  // It names no version of the API, since any that it named would be retired one day and then refused.
  headers: { accept: 'application/vnd.github+json' },
  cures: {
    401: 'Set GITHUB_TOKEN to a token that is valid',
    403:
      'Give the job the permission "pull-requests: write". A pull request from a fork cannot have it, ' +
      "and has its report in the job's summary only",
    404: 'Check that GITHUB_TOKEN may see the repository, and has the permission "pull-requests: write"',
  },
};

/** The thread of the pull request that a GitHub job runs for, if there is one and the job has a token. */
export function githubThread(deadline: AbortSignal): Thread | undefined {
  const { GITHUB_TOKEN: token, GITHUB_REPOSITORY: repository = '' } = process.env;
  const number = pullRequestNumber();
  if (!token?.trim() || number === undefined) return undefined;
  const api = new ServiceApi(GITHUB, deadline);
  if (!/^[\w.-]+\/[\w.-]+$/.test(repository)) throw new CommandError('Set GITHUB_REPOSITORY to OWNER/NAME');
  const issues = `/repos/${repository}/issues`;
  return {
    // The limit is 65,536 characters, of which none is shorter than a byte.
    maxBytes: 65_536,
    comments: () => api.list(`${issues}/${number}/comments`),
    // A job's own token writes as a bot, and may not ask who it is. A personal one writes as its owner.
    isOurs: async ({ user }) =>
      (isJsonObject(user) && user.type === 'Bot') || ((await api.isTokensAccount(user)) ?? false),
    add: (body) => api.write('POST', `${issues}/${number}/comments`, body),
    edit: (id, body) => api.write('PATCH', `${issues}/comments/${id}`, body),
  };
}

function pullRequestNumber(): string | undefined {
  const { GITHUB_REF: ref = '', GITHUB_EVENT_PATH: eventFile = '' } = process.env;
  return /^refs\/pull\/(\d+)\//.exec(ref)?.[1] ?? numberInEvent(eventFile);
}

/** Under `pull_request_target`, the ref is a branch's. */
function numberInEvent(file: string): string | undefined {
  try {
    const event = JSON.parse(readFileSync(file, 'utf8')) as { pull_request?: { number?: unknown } };
    const number = event.pull_request?.number;
    return Number.isSafeInteger(number) ? String(number) : undefined;
  } catch {
    return undefined;
  }
}
