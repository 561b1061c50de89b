import { run } from './run.js';
import { makeIfStale } from './stamp.js';

/** @returns {Promise<void>} */
export function generate({ force = false } = {}) {
  const inputs = ['prisma/schema.prisma', 'package-lock.json'];
  return makeIfStale({ folder: 'src/db/generated', inputs, force }, async () => {
    console.error('Generating the database client...');
    await run('prisma', ['generate', '--no-hints'], {
      // Generating never uses the native engine, but Prisma downloads it unless this names some executable.
      PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
      CHECKPOINT_DISABLE: '1',
    });
  });
}
