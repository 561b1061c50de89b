import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';

test("a second copy of pg is refused, as Prisma's adapter would not use lntq's pool", () => {
  const project = mkdtempSync(join(tmpdir(), 'lntq-driver-'));
  function add(name: string) {
    mkdirSync(join(project, 'node_modules', name), { recursive: true });
    writeFileSync(join(project, 'node_modules', name, 'index.js'), '');
  }
  // In a process of its own, because Jest resolves packages in its own way.
  const script = `import { refuseSecondDriver } from './dist/db/one-driver.js'; refuseSecondDriver(process.argv[1]);`;
  const check = () =>
    execFileSync(
      process.execPath,
      ['--input-type=module', '-e', script, join(project, 'node_modules/lntq/index.js')],
      { stdio: 'pipe' },
    );
  try {
    ['pg', '@prisma/adapter-pg'].forEach(add);
    expect(check).not.toThrow();
    add('lntq/node_modules/pg');
    expect(check).toThrow('different copies of the package pg');
  } finally {
    rmSync(project, { recursive: true });
  }
});
