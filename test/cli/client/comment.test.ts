import { afterEach, describe, expect, jest, test } from '@jest/globals';
import { postComment } from '../../../src/cli/client/ci/comment.js';
import { range } from '../../support/suite.js';
import { github, gitlab, PERSON, TOKEN } from './comment-services.js';
import { fileOf, mockServer } from './support.js';

afterEach(() => void jest.restoreAllMocks());

/** Posts in a job that has these variables and no others, and gives what it printed. */
async function post(env: object, markdown = 'Report', topic = 'topic', deadline?: AbortSignal) {
  jest.replaceProperty(process, 'env', { ...env });
  const printed = jest.spyOn(console, 'error').mockClear();
  printed.mockImplementation(() => undefined);
  await postComment(topic, markdown, deadline);
  return printed.mock.calls.join('\n');
}

const shown = ({ body }: { body: string }) => body.replace(/<!-- lntq \w+ -->/g, '').trim();

describe.each([
  ['GitHub', () => github(), 'GITHUB_TOKEN', 65_536],
  [
    'GitHub, with a personal token',
    () => github({ ...PERSON, id: 3, login: 'owner' }),
    'GITHUB_TOKEN',
    65_536,
  ],
  ['GitLab', gitlab, 'GITLAB_TOKEN', 1_000_000],
])('%s', (_name, start, variable, limit) => {
  test('each topic has one comment, which is found again far down a thread', async () => {
    const { env, comments, say } = await start();
    for (const i of range(230)) say(`Remark ${i}`);
    comments[5].internal = true;
    const topics = ['linux', 'linux 1', '--> @all <!--\n'];
    for (const topic of topics) expect(await post(env, 'First', topic)).toBe('');
    for (const i of range(80)) say(`Later ${i}`);
    expect(await post(env, 'Second', topics[2])).toBe('');
    expect(comments.slice(229, 234).map(shown)).toEqual([
      'Remark 229',
      'First',
      'First',
      'Second',
      'Later 0',
    ]);
    expect(comments).toHaveLength(313);
  });

  test("a person's comment is left alone, even if it is a copy of the whole report", async () => {
    const { env, comments, say } = await start();
    await post(env, 'First');
    const { body } = comments.pop();
    const quotes = [body, body.replace(/^/gm, '> '), `${body}\nWhy?`, `Why? ${body}`];
    for (const quote of quotes) say(quote);
    expect((await post(env, 'Second')) + (await post(env, 'Third'))).toBe('');
    expect(comments.map((each) => each.body)).toEqual([...quotes, body.replace('First', 'Third')]);
  });

  test('a long report is cut at the end of a line, and says so', async () => {
    const { env, comments } = await start();
    const line = '| `tést 🌈` | slower |';
    for (const markdown of [`${line}\n`.repeat(limit / 10), 'x'.repeat(limit)]) {
      expect(await post(env, markdown)).toBe('');
      expect(comments).toHaveLength(1);
      const lines = new Set(shown(comments[0]).split(/\n+/));
      expect([...lines]).toEqual([
        ...(markdown.includes(line) ? [line] : []),
        expect.stringContaining('was cut'),
      ]);
    }
  });

  test('a token that is refused or malformed gives a warning that names its variable', async () => {
    const { env, comments } = await start();
    for (const token of ['an-expired-token', 'two\nlines']) {
      const printed = await post({ ...env, [variable]: token });
      expect(printed).toMatch(new RegExp(`^warning: .*${variable}.*$`));
      expect(printed).not.toContain(token);
    }
    expect(comments).toEqual([]);
  });
});

test('without a token or a pull request, nothing is sent or said', async () => {
  const [hub, lab] = [await github(), await gitlab()];
  const push = { GITHUB_REF: 'refs/heads/main', GITHUB_EVENT_PATH: fileOf({ ref: 'refs/heads/main' }) };
  for (const env of [
    {},
    { ...hub.env, GITHUB_TOKEN: '' },
    { ...hub.env, ...push },
    { ...hub.env, ...push, GITHUB_EVENT_PATH: fileOf('not JSON') },
    { ...lab.env, GITLAB_TOKEN: undefined, CI_JOB_TOKEN: TOKEN },
    { ...lab.env, CI_MERGE_REQUEST_IID: undefined },
  ]) {
    expect(await post(env)).toBe('');
  }
  expect([...hub.seen, ...lab.seen]).toEqual([]);
});

test('the event names the pull request where the ref does not', async () => {
  const { env, comments } = await github();
  await post({
    ...env,
    GITHUB_REF: 'refs/heads/main',
    GITHUB_EVENT_PATH: fileOf({ pull_request: { number: 7 } }),
  });
  expect(comments.map(shown)).toEqual(['Report']);
});

test.each([
  ['GITHUB_API_URL', undefined],
  ['GITHUB_API_URL', 'ftp://127.0.0.1'],
  ['GITHUB_REPOSITORY', 'o/r/issues?'],
])('with %s as %s, the warning names it', async (variable, value) => {
  const { env, seen } = await github();
  expect(await post({ ...env, [variable]: value })).toContain(`Set ${variable}`);
  expect(seen).toEqual([]);
});

test('no line of a note is a quick action', async () => {
  const { env, comments } = await gitlab();
  await post(env, '/close\nText\n/merge');
  expect(comments[0].body).toContain('/merge');
  expect(comments[0].body).not.toMatch(/^\//m);
});

test("a GitLab token that may not ask who it is still edits its note, and not a person's", async () => {
  const { env, comments, hooks, say } = await gitlab();
  hooks.before = (response, { url }) => url.endsWith('/user') && response.writeHead(403).end();
  await post(env, 'First');
  say(`${comments.pop().body}\nWhy?`);
  expect((await post(env, 'Second')) + (await post(env, 'Third'))).toBe('');
  expect(comments.map(shown)).toEqual([expect.stringMatching(/^First\s+Why\?$/), 'Third']);
});

test.each([
  [403, { message: `Not for ${TOKEN}` }, /answered 403 \(Not for \*\*\*\).*pull-requests: write.*fork/],
  [403, { message: 'You have exceeded a secondary rate limit' }, /rate limit\). Run the job again later$/],
  [422, { message: { body: ['is invalid'] } }, /answered 422 .*is invalid/],
  [200, '<html>', /does not answer as GitHub does.*GITHUB_API_URL/],
])('an answer of %s with %j gives its cause and cure', async (status, body, words) => {
  const { env, hooks } = await github();
  hooks.before = (response, { method }) =>
    method === 'POST' && response.writeHead(status).end(JSON.stringify(body));
  expect(await post(env)).toMatch(words);
});

test('a comment whose answer was lost is not made twice', async () => {
  const { env, hooks, comments } = await github();
  hooks.before = (response, { method }) => {
    if (method === 'POST') response.destroy();
  };
  expect(await post(env)).toMatch(/^No answer.*Retry 1 of 2.*$/);
  expect(comments.map(shown)).toEqual(['Report']);
});

test('the token follows a redirect within the host, and no link or redirect out of it', async () => {
  const [{ env, hooks, comments }, other] = [
    await github(),
    await mockServer((response) => response.end('[]')),
  ];
  hooks.before = (response, { url }) =>
    url.includes('/old/') && response.writeHead(307, { location: url.replace('/old/', '/r/') }).end();
  expect(await post({ ...env, GITHUB_REPOSITORY: 'o/old' })).toBe('');

  hooks.before = (response, { url }) =>
    url.endsWith('&page=1') && response.writeHead(200, { link: `<${other.url}>; rel="next"` }).end('[]');
  expect(await post(env, 'Another', 'another')).toBe('');
  expect(comments.map(shown)).toEqual(['Report', 'Another']);

  hooks.before = (response) => response.writeHead(307, { location: other.url }).end();
  expect(await post(env)).toContain(`redirects to ${other.url}`);
  expect(other.seen).toEqual([]);
});

test('a thread that never ends gets no comment', async () => {
  const { env, hooks, seen } = await gitlab();
  hooks.before = (response) => response.writeHead(200, { 'x-next-page': '2' }).end('[]');
  expect(await post(env)).toContain('more than 100 pages');
  expect(seen.map(({ method }) => method)).toEqual(Array(100).fill('GET'));
});

test('it goes through the proxy that the environment names', async () => {
  // A request to a proxy has the whole address for its path, and the stand-in answers that too.
  const { env, url, seen, comments } = await github();
  expect(await post({ ...env, GITHUB_API_URL: 'http://github.test', HTTP_PROXY: url })).toBe('');
  expect(seen.at(-1)?.url).toBe('http://github.test/repos/o/r/issues/7/comments');
  expect(comments).toHaveLength(1);
});

test.each(['before', 'within'])(
  'a service that stalls %s its answer is given up at the deadline',
  async (when) => {
    const { env, hooks } = await github();
    const deadline = new AbortController();
    hooks.before = (response) => {
      if (when === 'within') response.write('[', () => setImmediate(() => deadline.abort()));
      else deadline.abort();
      return true;
    };
    expect(await post(env, 'Report', 'topic', deadline.signal)).toMatch(/^warning: .*took too long/);
  },
);
