import { afterEach, describe, expect, test } from '@jest/globals';
import { matches, readAccepts } from '../../../src/cli/client/ci/accepts.js';
import { locateHead } from '../../../src/cli/client/ci/locate.js';
import { describeCommit } from '../../../src/cli/client/git/describe.js';
import { positionOf } from '../../../src/cli/client/git/history.js';
import { placeOf, type PlaceOptions, readCheckout } from '../../../src/cli/client/git/place.js';
import { webAddress } from '../../../src/cli/client/git/remotes.js';
import type { SuiteDefinition } from '../../../src/formats/suite/definition.js';
import { checkOut, makeRepository, pullRequest, type Repository } from './repositories.js';
import { mockServer, NO_JOB } from './support.js';

const ENV = process.env;
afterEach(() => void (process.env = ENV));

function enter({ env }: Repository, variables = {}, settings = {}) {
  process.env = { ...ENV, ...NO_JOB, ...env, ...variables };
  return readCheckout({ main_branch: 'main', repository: null, ...settings } as SuiteDefinition);
}

async function place(repository: Repository, variables = {}, options: PlaceOptions = {}, settings = {}) {
  const checkout = await enter(repository, variables, settings);
  return placeOf(checkout, checkout.head, options);
}

// main:   m0 - m1 - m2 - m3, which merges `side` of m0
// topic:  m1 - t1 - t2, and `synced` merges m2 into that
const origin = makeRepository();
const m0 = origin.commit('m0');
const m1 = origin.commitOn('main', 'm1\n\nLntq-Accept: old', m0);
const m2 = origin.commitOn('main', 'm2\n\nLntq-Accept: newer', m1);
const side = origin.commitOn('side', 'side', m0);
const m3 = origin.commitOn('main', 'm3', m2, side);
const t1 = origin.commitOn('topic', 't1\n\nLntq-Accept: a*\nlntq-accept: b', m1);
const t2 = origin.commitOn('topic', 't2\n\nLntq-Accept: prose\n\nIs no trailer.', t1);
const synced = origin.commitOn('synced', 'Merge main', t2, m2);
const merge = origin.commitOn('refs/pull/7/merge', `Merge ${t2} into ${m3}`, m3, t2);
const stacked = origin.commitOn('stacked', 'stacked', t2);

const clone = checkOut(origin, merge, 'refs/remotes/pull/7/merge');
const at = (commit: string) => (clone.git('checkout', '--detach', commit), clone);

describe('in a whole clone', () => {
  test("the main line is the main branch's first-parent history, whatever the names say", async () => {
    const tag = { GITHUB_REF: 'refs/tags/v1', GITHUB_REF_NAME: 'v1' };
    expect(await place(at(m1), tag, { branch: 'topic' })).toMatchObject({ branch: null, base: m0 });
    expect(await place(at(t2), tag)).toMatchObject({ branch: `detached/${t2}`, base: m1 });
    const named = await place(clone, { GITHUB_REF: 'refs/heads/main' }, { branch: 'main' });
    expect(named.branch).toBe(`detached/${t2}`);
    expect(await place(at(side))).toMatchObject({ branch: `detached/${side}`, base: m0 });
  });

  test('a merge on the main line is an ordinary commit, in the job of a closed pull request too', async () => {
    const found = await place(at(m3), { ...pullRequest(m3, side), GITHUB_REF: 'refs/heads/main' });
    expect(found).toMatchObject({ hash: m3, branch: null, base: m2 });
    expect([(await describeCommit(found)).ancestors, await positionOf(m3)]).toEqual([[m2, m1, m0], 5]);
  });

  test.each([
    ['GitHub', 'topic', pullRequest(merge, t2)],
    ["GitHub's stale merge", 'topic', pullRequest(merge, stacked)],
    ['GitHub, with no event', 'topic', { GITHUB_REF: 'refs/pull/7/merge', GITHUB_HEAD_REF: 'topic' }],
    ['a fork', 'them:main', pullRequest(merge, t2, { name: 'main', owner: 'them' })],
    [
      "GitLab's merged results",
      'group/them:topic',
      {
        GITLAB_CI: 'true',
        CI_COMMIT_SHA: merge,
        CI_MERGE_REQUEST_IID: '7',
        CI_MERGE_REQUEST_SOURCE_BRANCH_NAME: 'topic',
        CI_MERGE_REQUEST_SOURCE_BRANCH_SHA: t2,
        CI_MERGE_REQUEST_TARGET_BRANCH_NAME: 'main',
        CI_MERGE_REQUEST_PROJECT_PATH: 'o/r',
        CI_MERGE_REQUEST_SOURCE_PROJECT_PATH: 'group/them/r',
      },
    ],
  ])("a pull request's merge commit stands for its head: %s", async (_service, branch, variables) => {
    const found = await place(at(merge), variables);
    expect(found).toMatchObject({ commit: merge, hash: t2, branch, base: m3, doubt: undefined });
    expect(await describeCommit(found)).toMatchObject({ subject: 't2', ancestors: [t1, m1, m0] });
  });

  test.each([
    ['a push', { GITHUB_REF: 'refs/heads/synced' }],
    ["a pull request's head", pullRequest(merge, synced, { name: 'synced' })],
    ['no event', { GITHUB_HEAD_REF: 'synced' }],
    [
      'GitLab',
      { CI_MERGE_REQUEST_IID: '7', CI_MERGE_REQUEST_SOURCE_BRANCH_NAME: 'synced', CI_COMMIT_SHA: synced },
    ],
  ])('main merged into a branch moves its merge base, and brings no trailer: %s', async (_job, variables) => {
    const found = await place(at(synced), variables);
    expect(found).toMatchObject({ hash: synced, branch: 'synced', base: m2 });
    expect((await describeCommit(found)).ancestors).toEqual([t2, t1, m2, m1, m0]);
    expect(await readAccepts(found)).toEqual(['a*', 'b']);
  });

  test('another target changes what is compared, but not the ancestry', async () => {
    const found = await place(at(stacked), pullRequest(merge, stacked, { base: { ref: 'topic' } }));
    expect(found).toMatchObject({ base: t2, mainBase: m1 });
    expect(await readAccepts(found)).toEqual([]);
    expect((await place(clone, {}, { base: 'topic' })).base).toBe(t2);
    expect((await place(clone, {}, { base: '--all' })).doubt).toContain("'--all'");
  });

  test("the remote's main branch counts, whether the local one is behind or ahead", async () => {
    clone.git('branch', 'main', m0);
    expect((await place(at(m2))).branch).toBeNull();
    clone.git('checkout', '-B', 'main', m3);
    const unpushed = clone.commit('unpushed');
    expect(await place(clone)).toMatchObject({ branch: `detached/${unpushed}`, base: m3 });
  });

  test("a fork's own main branch is not the main line", async () => {
    const fork = checkOut(origin, t2, 'refs/remotes/origin/main', 9);
    const job = (base: object) => pullRequest(merge, t2, { name: 'main', owner: 'them', base });
    expect(await place(fork, job({ sha: m1 }))).toMatchObject({
      branch: 'them:main',
      base: m1,
      doubt: undefined,
    });
    expect(await place(fork, job({}))).toMatchObject({ branch: 'them:main', doubt: expect.any(String) });
    fork.git('remote', 'add', 'project', 'git@example.com:o/r.git');
    fork.git('update-ref', 'refs/remotes/project/main', m1);
    const found = await place(fork, {}, {}, { repository: 'https://example.com/o/r' });
    expect(found).toMatchObject({ branch: `detached/${t2}`, base: m1 });
  });
});

describe('a shallow clone', () => {
  const job = pullRequest(merge, t2);

  test('is a branch until it has been deepened, and then is known in full', async () => {
    const shallow = checkOut(origin, merge, 'refs/remotes/pull/7/merge', 1);
    const blind = await place(shallow, job);
    expect(blind).toMatchObject({ hash: t2, branch: 'topic', doubt: expect.stringContaining('fetch-depth') });
    expect(await describeCommit(blind)).toMatchObject({ ancestors: [], subject: null, time: null });
    const found = await locateHead(await enter(shallow, job), {});
    expect([found, await positionOf(t2)]).toMatchObject([{ base: m3, mainBase: m1 }, 4]);
  });

  test('of an old commit of the main line is not taken for one until then', async () => {
    const shallow = checkOut(origin, m2, 'refs/tags/v1', 1);
    shallow.git('checkout', '-b', 'main');
    expect((await place(shallow)).branch).toBe(`detached/${m2}`);
    expect((await locateHead(await enter(shallow), {})).branch).toBeNull();
  });

  test('is refused if its remote wants a password, for which git does not ask', async () => {
    const shallow = checkOut(origin, t2, 'refs/remotes/origin/topic', 1);
    const { url } = await mockServer((response) =>
      response.writeHead(401, { 'www-authenticate': 'Basic' }).end(),
    );
    shallow.git('remote', 'set-url', 'origin', url.replace('//', '//hidden@'));
    shallow.git('config', 'core.askPass', 'yes');
    const checkout = await enter(shallow, { no_proxy: '*' });
    const { message } = await locateHead(checkout, {}).catch((error) => error);
    expect(message).toMatch(/shallow.*fetch-depth: 0.*prompts disabled/);
    expect(message).not.toContain('hidden');
  });
});

test('SHA-256, a main branch of another name, a squash, and a name that looks like a flag', async () => {
  const repository = makeRepository('develop', '--object-format=sha256');
  const root = repository.commit('root');
  const own = repository.commitOn('-x', 'own', root);
  repository.commitOn('develop', 'own, squashed', root);
  expect((await enter(repository, {}, { main_branch: null })).main).toBeUndefined();
  repository.git('symbolic-ref', 'HEAD', 'refs/heads/-x');
  const found = await place(repository, {}, {}, { main_branch: 'develop' });
  expect(found).toMatchObject({ hash: own, branch: '-x', base: root, doubt: undefined });
  expect((await place(repository)).doubt).toContain("no branch 'main'");
});

test('no e-mail address is sent', async () => {
  const repository = makeRepository();
  repository.commit('Thank a.b+c@example.com for checkout@v4', '--author', 'root@localhost <x@example.com>');
  const commit = await describeCommit(await place(repository));
  expect(commit).toMatchObject({ subject: 'Thank … for checkout@v4', author: null, time: expect.any(Date) });
});

test.each([
  ['https://me:secret@example.com:8443/o/r.git/', 'https://example.com:8443/o/r'],
  ['git@example.com:o/r.git', 'https://example.com/o/r'],
  ['ssh://git@example.com:2222/o/r', 'https://example.com/o/r'],
  ['file:///srv/r.git', undefined],
  ['../r', undefined],
])('the web address of %s', (url, address) => {
  expect(webAddress(url)).toBe(address);
});

test.each([
  ['pars*', 'parse/json', true],
  ['*a*a*', 'banana', true],
  ['a[1]+', 'a[1]+', true],
  ['pars', 'parse', false],
  ['p.rse?', 'parse1', false],
  ['ab*bc', 'abc', false],
])('the pattern %s and the test %s', (pattern, name, expected) => {
  expect(matches(pattern, name)).toBe(expected);
});
