// The second promise: what a release stored opens whole.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { readMigrations } from '../../src/db/migrate.js';
import { answer, refusal } from '../support/client.js';
import { raised, regressionsOf, spansOf, submitHistory } from '../support/history.js';
import { databaseOf, readRecord, RELEASES, restoredBackupOf, serveRelease } from '../support/releases.js';
import { suiteNamed } from '../support/suite.js';

const readOwn = (path: string) => readFileSync(new URL(`../../${path}`, import.meta.url));

describe.each(RELEASES)('release %s', (release) => {
  const { postgres, migrations } = JSON.parse(readRecord(release, 'storage.json'));
  const { answers, tokens, submission } = JSON.parse(readRecord(release, 'answers.json.gz'));

  test('has migrations that are unchanged, and come before any other', async () => {
    const today = (await readMigrations()).map(({ name }) => [
      name,
      createHash('sha256')
        .update(readOwn(`prisma/migrations/${name}/migration.sql`))
        .digest('hex'),
    ]);
    const released = Object.entries(migrations);
    expect(today.slice(0, released.length)).toEqual(released);
  });

  test('has the embedded PostgreSQL of today, as no other major version opens its data folder', () => {
    expect(parseInt(JSON.parse(String(readOwn('package.json'))).dependencies['embedded-postgres'])).toBe(
      postgres,
    );
  });

  describe.each([
    ['database', databaseOf],
    ['backup', restoredBackupOf],
  ])('has a %s that', (_kind, open) => {
    let server: Awaited<ReturnType<typeof serveRelease>>;
    beforeAll(async () => {
      server = await serveRelease(release, open);
    });
    afterAll(async () => {
      expect((await server.close()).stderr).not.toMatch(/"level":[56]0/);
    });

    test('gives every answer that the release gave', async () => {
      const { http, rest } = server.client;
      expect(answers.length).toBeGreaterThan(200);
      for (const { path, body, answer: then } of answers) {
        const response =
          path === '/graphql' ? http('POST', path, { body }) : rest(body ? 'POST' : 'GET', path, body);
        expect({ path, body, answer: await answer(200, response) }).toMatchObject({
          path,
          body,
          answer: then,
        });
      }
    });

    test('ranks its regressions, and does not take them or its field changes for new', async () => {
      const app = suiteNamed('app', server.client);
      const [regressions, changes] = [
        await app.all('/regressions'),
        await app.all('/field-changes?status=all'),
      ];
      const starts = (await app.all('/runs')).map(({ start_time }) => start_time);
      expect(Math.min(regressions.length, changes.length)).toBeGreaterThan(1);
      for (const { created_at } of changes)
        expect([...starts, new Date(0).toISOString()]).toContain(created_at);
      for (const { uuid, created_at, updated_at } of regressions) {
        expect(updated_at).toBe(created_at);
        expect(await app.all(`/regressions/${uuid}/history`)).toMatchObject([
          { kind: 'opened', at: created_at },
        ]);
      }
      expect(regressions.some(({ worst_ratio }) => worst_ratio > 1)).toBe(true);
      for (const direction of ['regression', 'improvement']) {
        const sizes = (list: any[]) =>
          list.map((each) => Math.abs(Math.log(each.new_value / each.old_value)));
        expect(sizes(await app.all(`/field-changes?status=all&sort=-impact&direction=${direction}`))).toEqual(
          sizes(changes.filter((each) => each.direction === direction)).sort((a, b) => b - a),
        );
      }
    });

    test('knows its keys, and a submission that is sent again', async () => {
      const { rest } = server.client;
      const { path, key, report, answer: first } = submission;
      const send = (token: string) =>
        rest('POST', path, report, { token, headers: { 'idempotency-key': key } });
      await refusal(401, send(tokens.revoked));
      await refusal(403, send(tokens.read));
      expect(await answer(201, send(tokens.submit))).toMatchObject(first);
    });

    test('has the runs examined that the release had not come to', async () => {
      const queued = suiteNamed('queued', server.client);
      await queued.examined();
      expect(await spansOf(queued)).toEqual(['late 11-12 regression']);
    });

    test('takes new runs, and finds a new regression in them and no old one again', async () => {
      const app = suiteNamed('app', server.client);
      const [spans, regressions] = [await spansOf(app), await regressionsOf(app)];
      await submitHistory(app, 42, 46, (order) => [raised('steady', order, 43)], { machine: 'x86' });
      expect(await spansOf(app)).toEqual([...spans, 'steady 42-43 regression'].sort());
      expect(await regressionsOf(app)).toEqual([...regressions, 'detected steady']);
    });

    test('has its orders on the main line, and gets one back whole from a branch and from the trash', async () => {
      const app = suiteNamed('app', server.client);
      const samplesOf = async (uuid: string) => app.all(`/runs/${uuid}/samples`);
      const [runs, [run]] = [await app.all('/runs?sort=order'), await app.all('/runs?order=20&machine=x86')];
      const samples = await samplesOf(run.uuid);
      expect(await app.all('/branches')).toEqual([]);
      await answer(200, app.call('POST', '/orders/20/move', { branch: 'stray' }));
      expect(await app.all('/runs?sort=order')).not.toContainEqual(run);
      await answer(200, app.call('POST', '/orders/20/move', { branch: null }));
      await answer(204, app.call('DELETE', `/runs/${run.uuid}`));
      await answer(200, app.call('POST', `/trash/${run.uuid}/restore`));
      expect(samples.length).toBeGreaterThan(0);
      expect([await samplesOf(run.uuid), await app.all('/runs?sort=order')]).toEqual([samples, runs]);
    });

    test('has a test renamed, archived and brought back, with its triage as it was', async () => {
      const app = suiteNamed('app', server.client);
      const name = 'recovered-while-active';
      const view = async () => {
        await app.examined();
        const paths = ['/regressions', '/field-changes?status=all', `/query?metric=size&test=${name}`];
        return Promise.all(paths.map(app.all));
      };
      const before = await view();
      for (const body of [{ name: 'other', archived: true }, { name }, { archived: false }])
        await answer(200, app.call('PATCH', `/tests/${name}`, body));
      expect(before.map(({ length }) => length)).not.toContain(0);
      expect(await view()).toEqual(before);
    });
  });
});
