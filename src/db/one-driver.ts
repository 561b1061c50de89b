import { createRequire } from 'node:module';
import { SetupError } from './setup-error.js';

/**
 * In a project that has another version of pg, npm can give that one to Prisma's adapter. The adapter would then take
 * lntq's pool for a set of options, and connect to whatever database is the default.
 */
export function refuseSecondDriver(from = import.meta.url): void {
  const own = createRequire(from);
  if (createRequire(own.resolve('@prisma/adapter-pg')).resolve('pg') === own.resolve('pg')) return;
  throw new SetupError(
    'lntq and @prisma/adapter-pg were installed with different copies of the package pg. ' +
      'Install lntq as a global command, or in a project of its own.',
  );
}
