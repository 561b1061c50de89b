import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { scratchFolder } from '../cli/support.js';

const folder = scratchFolder();
const INSTALL = new URL('../../src/scripts/bootstrap/install.js', import.meta.url);

test('an install without the tools is enough for a start, and not for the tests', () => {
  const version = '1.0.0';
  const installed = { 'node_modules/needed': { version } };
  const tools = {
    'node_modules/tool': { version, dev: true },
    'node_modules/either': { version, devOptional: true },
  };
  mkdirSync(join(folder, 'node_modules/needed'), { recursive: true });
  writeFileSync(join(folder, 'node_modules/.package-lock.json'), JSON.stringify({ packages: installed }));
  writeFileSync(join(folder, 'package-lock.json'), JSON.stringify({ packages: { ...installed, ...tools } }));

  const script = `import('${INSTALL}').then(({ isInstalled }) => console.log('%s %s', isInstalled({ dev: false }), isInstalled({ dev: true })))`;
  expect(execFileSync(process.execPath, ['-e', script], { cwd: folder, encoding: 'utf8' })).toBe(
    'true false\n',
  );
});
