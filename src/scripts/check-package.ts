// Installs lntq outside the checkout in each way that people do, and tries it there.
// Arguments pick the ways whose names contain them.
import assert from 'node:assert/strict';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { shell } from './package/shell.js';
import { tryClient, tryServer } from './package/try-install.js';

const scratch = mkdtempSync(join(tmpdir(), 'lntq-package-'));

/** A repository of the working tree as it is now, so that changes count before they are committed. */
function snapshot(): string {
  const folder = join(scratch, 'source');
  const files = shell('.', 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0');
  for (const file of files.filter(existsSync)) cpSync(file, join(folder, file));
  shell(folder, 'git', 'init');
  shell(folder, 'git', 'add', '.');
  const settings = ['user.name=check', 'user.email=check@example.com', 'commit.gpgsign=false'];
  shell(folder, 'git', ...settings.flatMap((setting) => ['-c', setting]), 'commit', '-m', 'Snapshot');
  return folder;
}

function pack(source: string): string {
  shell(source, 'npm', 'pack', '--pack-destination', scratch);
  const tarball = readdirSync(scratch).find((name) => name.endsWith('.tgz'));
  assert.ok(tarball, 'npm pack made no tarball');
  return join(scratch, tarball);
}

/** Gives the path of the installed command. */
function install(spec: string, as: 'global' | 'dependency', ...flags: string[]): string {
  const folder = mkdtempSync(join(scratch, `${as}-`));
  if (as === 'dependency') writeFileSync(join(folder, 'package.json'), '{}');
  const place = as === 'global' ? ['--global', '--prefix', folder] : [];
  shell(folder, 'npm', 'install', ...place, ...flags, spec);
  const modules = join(folder, as === 'global' ? 'lib/node_modules/lntq/node_modules' : 'node_modules');
  assert.ok(
    !existsSync(join(modules, '@prisma/internals')),
    'The install brought in the tools that build lntq',
  );
  return join(folder, as === 'global' ? 'bin/lntq' : 'node_modules/.bin/lntq');
}

async function check(name: string, installed: () => string, tryIt = tryServer): Promise<void> {
  const wanted = process.argv.slice(2);
  if (wanted.length > 0 && !wanted.some((part) => name.includes(part))) return;
  const started = Date.now();
  const folder = join(scratch, name.replace(/\W+/g, '-'));
  mkdirSync(folder);
  await tryIt(installed(), folder);
  console.log(`ok: ${name} (${Math.round((Date.now() - started) / 1000)} s)`);
}

try {
  const source = snapshot();
  const tarball = pack(source);
  const url = `git+${pathToFileURL(source).href}`;
  // This is what notices a dependency whose newest release asks for a later Node.
  await check('tarball, global', () => install(tarball, 'global', '--engine-strict'));
  await check('tarball, dependency, no scripts', () => install(tarball, 'dependency', '--ignore-scripts'));
  await check('git, global', () => install(url, 'global'));
  await check('git, dependency', () => install(url, 'dependency'));
  await check(
    'a platform without PostgreSQL',
    () => install(tarball, 'dependency', '--cpu=s390x'),
    tryClient,
  );
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
