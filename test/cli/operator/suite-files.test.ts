// One database over several starts, so these tests run in sequence.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from '@jest/globals';
import { stringify } from 'yaml';
import { answer } from '../../support/client.js';
import { makeDatabase, serveOn, type TestDatabase } from '../../support/database.js';
import { runCli } from '../../support/server.js';
import { report } from '../../support/suite.js';
import { expectOneLine, scratchFolder } from '../support.js';

const schemas = scratchFolder();
let database: TestDatabase;
let server: Awaited<ReturnType<typeof serveOn>> | undefined;

beforeAll(async () => {
  database = await makeDatabase();
});

afterEach(() => server?.stop());
afterAll(() => database.close());

const definition = (name: string, metrics: object[], machine_fields: object[] = []) => ({
  format_version: '2',
  name,
  metrics,
  run_fields: [{ name: 'rev', order: true }],
  machine_fields,
});

function write(file: string, content: object) {
  writeFileSync(join(schemas, file), stringify(content));
  return join(schemas, file);
}

async function start() {
  server = await serveOn(database, ['--schemas', schemas]);
  const { rest } = server.client;
  const schemaOf = async (name: string) => (await answer(200, rest('GET', `/test-suites/${name}`))).schema;
  return { rest, schemaOf };
}

const failToStart = (...words: string[]) =>
  expectOneLine(
    1,
    runCli(['serve', '--port', '0', '--database-url', database.url, '--schemas', schemas]),
    ...words,
  );

test('a file creates its suite, and wins over a built-in one', async () => {
  write('proxy.yaml', definition('proxy', [{ name: 'time', unit: 's' }, { name: 'size' }], [{ name: 'os' }]));
  write('mine.yml', definition('nts', [{ name: 'heat' }]));
  write('notes.txt', { not: 'a suite' });
  write('.proxy.yaml', { not: 'a suite' });

  const { rest, schemaOf } = await start();
  const { items } = await answer(200, rest('GET', '/test-suites'));
  expect(items).toMatchObject([{ name: 'compile' }, { name: 'nts' }, { name: 'proxy' }]);
  expect((await schemaOf('nts')).metrics).toMatchObject([{ name: 'heat' }]);
  expect((await schemaOf('proxy')).metrics).toMatchObject([{ name: 'time', unit: 's' }, { name: 'size' }]);

  const metrics = [{ name: 'time', unit: 'ms', aliases: ['elapsed'] }, { name: 'size' }, { name: 'added' }];
  await answer(200, rest('PUT', '/test-suites/proxy', definition('proxy', metrics, [{ name: 'os' }])));
  await answer(201, rest('POST', '/proxy/runs', report('1')));
  await answer(204, rest('DELETE', '/test-suites/compile?confirm=true'));
});

test('an unchanged file leaves its suite alone, but brings back one that is missing', async () => {
  const { schemaOf } = await start();
  expect((await schemaOf('proxy')).metrics).toMatchObject([
    { unit: 'ms' },
    { name: 'size' },
    { name: 'added' },
  ]);
  expect((await schemaOf('compile')).name).toBe('compile');
});

test('a changed file adds and relabels, but never removes', async () => {
  write('proxy.yaml', definition('proxy', [{ name: 'time', unit: 'ns' }, { name: 'new' }]));
  const { schemaOf } = await start();
  expect(await schemaOf('proxy')).toMatchObject({
    metrics: [
      { name: 'time', unit: 'ns', aliases: ['elapsed'] },
      { name: 'new' },
      { name: 'size' },
      { name: 'added' },
    ],
    machine_fields: [{ name: 'os' }],
  });
});

test('a file that would retype what holds data stops the start', async () => {
  await failToStart(write('proxy.yaml', definition('proxy', [{ name: 'time', type: 'Hash' }])), "'time'");
});

test('a file that is no suite definition stops the start', async () => {
  await failToStart(write('proxy.yaml', definition('proxy', [{ name: 'time', type: 'Colour' }])), 'Colour');
});
