import { type ChildProcess, execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { afterAll, afterEach, beforeAll, describe, expect, test } from '@jest/globals';
import { commandPrefix } from '../../src/db/embedded/account.js';
import { findBinaries } from '../../src/db/embedded/binaries.js';
import { attachEmbedded, type EmbeddedDatabase, startEmbedded } from '../../src/db/embedded/index.js';
import { connectionUrl, layoutOf } from '../../src/db/embedded/layout.js';
import { eventually, expectSetupError, query, tempFolder } from './support.js';

const root = tempFolder();
const dataDir = join(root, 'data');
const pidFile = join(dataDir, 'postgres/data/postmaster.pid');
const isRoot = process.geteuid?.() === 0;
const databases: EmbeddedDatabase[] = [];
const children: ChildProcess[] = [];

async function start(folder = dataDir, warn?: (message: string) => void) {
  const database = await startEmbedded(folder, warn);
  databases.push(database);
  return database;
}

/** Starts the database in a Node process with its own process group, which takes no notice of Ctrl-C. */
async function startElsewhere(folder = dataDir, env = process.env) {
  const script = `
    import { startEmbedded } from '${new URL('../../dist/db/embedded/index.js', import.meta.url).href}';
    const database = await startEmbedded(process.argv[1]);
    process.on('SIGINT', () => console.log('interrupted'));
    process.on('SIGTERM', database.stop);
    console.log(database.url);`;
  const child = spawn(process.execPath, ['--input-type=module', '-e', script, folder], {
    detached: true,
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  children.push(child);
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  return { child, lines, url: (await lines.next()).value as string };
}

async function end(child: ChildProcess, signal: NodeJS.Signals) {
  if (child.kill(signal)) await once(child, 'exit');
}

function postmaster() {
  return parseInt(fs.readFileSync(pidFile, 'utf8'));
}

async function expectData(url: string) {
  expect(await query(url, 'SELECT n FROM kept')).toEqual([{ n: 1 }]);
}

beforeAll(async () => {
  const database = await startEmbedded(dataDir);
  await query(database.url, 'CREATE TABLE kept AS SELECT 1 AS n');
  await database.stop();
});

afterEach(async () => {
  for (const database of databases.splice(0)) await database.stop();
  for (const child of children.splice(0)) await end(child, 'SIGTERM');
});

afterAll(() => fs.rmSync(root, { recursive: true }));

describe('startEmbedded', () => {
  test('gives a durable, private database that keeps its data', async () => {
    const database = await start();
    await expectData(database.url);
    const rows = await query(database.url, 'SELECT name, setting FROM pg_settings');
    expect(Object.fromEntries(rows.map(({ name, setting }) => [name, setting]))).toMatchObject({
      server_encoding: 'UTF8',
      fsync: 'on',
      data_checksums: 'on',
      listen_addresses: '',
      jit: 'off',
      TimeZone: 'UTC',
    });
    expect(fs.statSync(dataDir).mode & 0o777).toBe(0o700);

    await database.stop();
    expect(fs.readdirSync(join(dataDir, 'postgres')).sort()).toEqual([
      'data',
      'server.log',
      'server.log.old',
    ]);
    expect(fs.existsSync(pidFile)).toBe(false);
  });

  test('works in a deep folder with awkward characters, after an interrupted initdb', async () => {
    const folder = join(root, `it's 100%, "deep" & é`, 'x'.repeat(120));
    const draft = join(folder, 'postgres/initdb-0');
    fs.mkdirSync(join(draft, 'base'), { recursive: true });

    expect(await query((await start(folder)).url, 'SELECT 1 AS n')).toEqual([{ n: 1 }]);
    expect(fs.existsSync(draft)).toBe(false);
    await expectSetupError(start(folder), 'in use by another lntq');
  });

  test('refuses a folder that another process uses, under any name', async () => {
    const { url } = await startElsewhere();
    fs.symlinkSync(dataDir, join(root, 'alias'));
    await expectSetupError(start(join(root, 'alias')), `${dataDir} is in use by another lntq`);
    await expectData(url);
  });

  test('lets exactly one of several simultaneous starts through', async () => {
    const starts = [start(), start(), start()];
    const results = await Promise.allSettled(starts);
    expect(results.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected', 'rejected']);
    await expectSetupError(Promise.all(starts), 'in use by another lntq');
  });

  test('refuses a file', async () => {
    fs.writeFileSync(join(root, 'file'), '');
    await expectSetupError(
      start(join(root, 'file')),
      /Cannot use .*file as the data folder: not a directory/,
    );
  });

  (isRoot ? test.skip : test)('refuses a folder that it cannot write', async () => {
    fs.mkdirSync(join(root, 'read-only'), 0o500);
    await expectSetupError(start(join(root, 'read-only')), 'permission denied');
  });

  test('refuses a cluster that is not its own kind', async () => {
    const cluster = join(root, 'old/postgres/data');
    fs.mkdirSync(cluster, { recursive: true });
    await expectSetupError(start(join(root, 'old')), 'is not a PostgreSQL cluster');
    fs.writeFileSync(join(cluster, 'PG_VERSION'), '14\n');
    await expectSetupError(start(join(root, 'old')), 'written by PostgreSQL 14');
  });

  test('says why PostgreSQL did not start', async () => {
    const settings = join(dataDir, 'postgres/data/postgresql.auto.conf');
    fs.writeFileSync(settings, 'nonsense = 1\n');
    try {
      await expectSetupError(start(), /did not start: configuration file .* contains errors/);
    } finally {
      fs.writeFileSync(settings, '');
    }
  });

  const hasSetpriv = isRoot && spawnSync('setpriv', ['--version']).status === 0;
  (hasSetpriv ? test : test.skip)('as root without unshare, takes over a cluster with setpriv', async () => {
    const [bin, folder] = [join(root, 'bin'), join(root, 'copy')];
    fs.mkdirSync(bin);
    for (const tool of ['setpriv', 'sleep']) {
      fs.symlinkSync(
        execFileSync('sh', ['-c', `command -v ${tool}`], { encoding: 'utf8' }).trim(),
        join(bin, tool),
      );
    }
    execFileSync('cp', ['-a', dataDir, folder]);

    const { child, url } = await startElsewhere(folder, { PATH: bin });
    await expectData(url);
    await end(child, 'SIGTERM');
    await expectData((await start(folder)).url);
  });
});

describe('when processes die', () => {
  test('Ctrl-C does not reach PostgreSQL', async () => {
    const { child, lines, url } = await startElsewhere();
    const before = postmaster();
    process.kill(-child.pid!, 'SIGINT');
    await lines.next();
    await query(url, 'SELECT pg_sleep(0.2)');
    expect(postmaster()).toBe(before);
  });

  test('PostgreSQL stops after kill -9 of Node', async () => {
    await end((await startElsewhere()).child, 'SIGKILL');
    await eventually(() => expect(fs.existsSync(pidFile)).toBe(false));
    await expectData((await start()).url);
  });

  test('a PostgreSQL left without a watcher is replaced', async () => {
    const layout = layoutOf(dataDir);
    const { postgres } = findBinaries();
    const [command, ...args] = [...(await commandPrefix(layout, postgres)), postgres, '-D', layout.cluster];
    children.push(spawn(command!, [...args, '-k', '..', '-h', '', '-p', '5432'], { stdio: 'ignore' }));
    await eventually(() => expectData(connectionUrl(layout.home)));
    const leftover = postmaster();

    await expectData((await start()).url);
    expect(postmaster()).not.toBe(leftover);
  });

  test('stale files that name an unrelated process neither block the start nor harm that process', async () => {
    const bystander = spawn('sleep', ['60']);
    children.push(bystander);
    fs.writeFileSync(pidFile, `${bystander.pid}\n`);
    fs.writeFileSync(join(dataDir, 'postgres/.s.PGSQL.5432.lock'), `${bystander.pid}\n`);
    await expectData((await start()).url);
    expect(bystander.signalCode).toBeNull();
  });

  test('PostgreSQL is started again after kill -9', async () => {
    const warnings: string[] = [];
    const { url } = await start(dataDir, (message) => warnings.push(message));
    const killed = postmaster();
    process.kill(killed, 'SIGKILL');
    await eventually(async () => {
      expect(postmaster()).not.toBe(killed);
      await expectData(url);
    });
    expect(warnings[0]).toMatch('PostgreSQL stopped unexpectedly');
  });
});

describe('attachEmbedded', () => {
  test("shares a server's database and leaves it running", async () => {
    const { url } = await startElsewhere();
    const attached = await attachEmbedded(dataDir);
    await expectData(attached.url);
    await attached.stop();
    await expectData(url);
  });

  test('with no server, commands take turns to start the database', async () => {
    async function command() {
      const attached = await attachEmbedded(dataDir);
      await expectData(attached.url).finally(attached.stop);
    }
    await Promise.all([command(), command()]);
    expect(fs.existsSync(pidFile)).toBe(false);
  });

  test('a server waits for a command to finish', async () => {
    const attached = await attachEmbedded(dataDir);
    setTimeout(attached.stop, 700);
    await expectData((await start()).url);
  });

  test('refuses a folder with no database, and does not make it', async () => {
    const folder = join(root, 'missing');
    await expectSetupError(attachEmbedded(folder), /no database in .*missing.*--data-dir/);
    expect(fs.existsSync(folder)).toBe(false);
  });
});
