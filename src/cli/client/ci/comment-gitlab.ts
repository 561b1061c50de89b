import { CommandError } from '../../terminal/errors.js';
import { ServiceApi, type Thread } from './comment-api.js';

const NEEDS = 'an access token of the project, with the scope "api" and at least the role Reporter';

const GITLAB = {
  name: 'GitLab',
  // CI_JOB_TOKEN may read notes, but not write them.
  variables: { url: 'CI_API_V4_URL', token: 'GITLAB_TOKEN' },
  headers: { accept: 'application/json' },
  cures: {
    401: `GITLAB_TOKEN may have expired. It must be ${NEEDS}; CI_JOB_TOKEN cannot write notes`,
    403: `GITLAB_TOKEN must be ${NEEDS}`,
    404: `GITLAB_TOKEN must be ${NEEDS}`,
  },
};

/** The thread of the merge request that a GitLab job runs for, if there is one and the job has a token. */
export function gitlabThread(deadline: AbortSignal): Thread | undefined {
  const { env } = process;
  if (!env.GITLAB_TOKEN?.trim() || !env.CI_MERGE_REQUEST_IID) return undefined;
  const api = new ServiceApi(GITLAB, deadline);
  // A fork's pipeline runs in another project than the one that has the merge request.
  const project = env.CI_MERGE_REQUEST_PROJECT_ID ?? env.CI_PROJECT_ID;
  if (!project) throw new CommandError("Set CI_MERGE_REQUEST_PROJECT_ID to the project's number");
  const request = encodeURIComponent(env.CI_MERGE_REQUEST_IID);
  const notes = `/projects/${encodeURIComponent(project)}/merge_requests/${request}/notes`;
  return {
    // The limit is 1,000,000 characters, of which none is shorter than a byte.
    maxBytes: 1_000_000,
    comments: () => api.list(notes, { order_by: 'created_at', sort: 'asc' }),
    // A note does not say whether its author is a bot, so for a token that may not ask who it is, the markers decide.
    isOurs: async ({ author }) => (await api.isTokensAccount(author)) ?? true,
    add: (body) => api.write('POST', notes, body),
    edit: (id, body) => api.write('PUT', `${notes}/${id}`, body),
  };
}
