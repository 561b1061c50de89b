// Stand-ins for GitHub and GitLab, each with pull request 7. They refuse what the real ones refuse.
import type { ServerResponse } from 'node:http';
import { mockServer, type Seen } from './support.js';

export const TOKEN = 'the-services-token';
export const PERSON = { id: 1, login: 'reviewer', type: 'User' };
export const BOT = { id: 2, login: 'github-actions[bot]', type: 'Bot' };

type Answer = [status: number, body: unknown, headers?: Record<string, string>];
type Account = typeof PERSON;

async function standIn(route: (request: Seen, url: URL, comments: any[]) => Answer) {
  const comments: any[] = [];
  // It answers in place of the service by returning true.
  const hooks = { before: undefined as ((response: ServerResponse, request: Seen) => unknown) | undefined };
  const server = await mockServer((response, request) => {
    if (hooks.before?.(response, request)) return;
    const [status, body, headers] =
      request.headers.authorization === `Bearer ${TOKEN}`
        ? route(request, new URL(request.url, server.url), comments)
        : [401, { message: 'Bad credentials' }];
    response.writeHead(status, headers).end(JSON.stringify(body));
  });
  return { ...server, comments, hooks };
}

function pageOf(items: unknown[], { searchParams }: URL, usualSize: number) {
  const size = Math.min(Number(searchParams.get('per_page') ?? usualSize), 100);
  const page = Number(searchParams.get('page') ?? 1);
  return { items: items.slice((page - 1) * size, page * size), next: items.length > page * size && page + 1 };
}

function bodyIn({ headers, body }: Seen, maxCharacters: number): string | undefined {
  if (headers['content-type'] !== 'application/json') return undefined;
  const text = JSON.parse(body.toString()).body;
  return text && [...text].length <= maxCharacters ? text : undefined;
}

/** The token is a job's own if `account` is a bot, and else a personal one. */
export async function github(account: Account = BOT) {
  const service = await standIn((request, url, comments) => {
    if (!request.headers['user-agent']) return [403, { message: 'The request needs a User-Agent' }];
    const route = `${request.method} ${url.pathname.replace('/api/v3', '').replace('/repos/o/r/issues', '')}`;
    if (route === 'GET /user' && account.type === 'User') return [200, account];
    if (route === 'GET /7/comments') {
      const { items, next } = pageOf(comments, url, 30);
      return [200, items, next ? { link: `<${url.origin}${url.pathname}?page=${next}>; rel="next"` } : {}];
    }
    const edited = comments.find(({ id }) => route === `PATCH /comments/${id}`);
    if (!edited && route !== 'POST /7/comments') return [403, { message: 'Resource not accessible' }];
    const body = bodyIn(request, 65_536);
    if (!body) return [422, { message: 'Validation Failed' }];
    return edited ? [200, Object.assign(edited, { body })] : [201, say(body, account)];
  });
  function say(body: string, user = PERSON) {
    service.comments.push({ id: service.comments.length + 1, body, user });
    return service.comments.at(-1);
  }
  const env = {
    GITHUB_API_URL: `${service.url}/api/v3`,
    GITHUB_TOKEN: TOKEN,
    GITHUB_REPOSITORY: 'o/r',
    GITHUB_REF: 'refs/pull/7/merge',
  };
  return { ...service, say, env };
}

export async function gitlab() {
  const authorOf = ({ id, login }: Account) => ({ id, username: login });
  const service = await standIn((request, url, notes) => {
    const path = url.pathname.replace('/api/v4', '').replace('/projects/5/merge_requests/7', '');
    const route = `${request.method} ${path}`;
    if (route === 'GET /user') return [200, authorOf(BOT)];
    if (route === 'GET /notes') {
      const { items, next } = pageOf(
        url.searchParams.get('sort') === 'asc' ? notes : notes.toReversed(),
        url,
        20,
      );
      return [200, items.filter((note: any) => !note.internal), { 'x-next-page': String(next || '') }];
    }
    const edited = notes.find(({ id }) => route === `PUT /notes/${id}`);
    if (!edited && route !== 'POST /notes') return [404, { message: '404 Not found' }];
    const body = bodyIn(request, 1_000_000);
    if (!body) return [400, { message: { note: ['is too long'] } }];
    return edited ? [200, Object.assign(edited, { body })] : [201, say(body, BOT)];
  });
  function say(body: string, account = PERSON) {
    service.comments.push({ id: service.comments.length + 1, body, author: authorOf(account) });
    return service.comments.at(-1);
  }
  const env = {
    CI_API_V4_URL: `${service.url}/api/v4`,
    GITLAB_TOKEN: TOKEN,
    CI_MERGE_REQUEST_IID: '7',
    CI_MERGE_REQUEST_PROJECT_ID: '5',
    // As in a fork's pipeline.
    CI_PROJECT_ID: '6',
  };
  return { ...service, say, env };
}
