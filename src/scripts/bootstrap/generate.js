import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { makeIfStale } from './stamp.js';

const SCHEMA = 'prisma/schema.prisma';

/**
 * The generator's ES modules do not load in Node, since their imports have no file extensions.
 * @type {(name: string) => unknown}
 */
const load = createRequire(import.meta.url);

/**
 * Does what "prisma generate" does, with the two packages behind it. The command would bring 150 MB more, for a
 * database browser and a development server.
 * @returns {Promise<void>}
 */
export function generate({ force = false } = {}) {
  const inputs = [SCHEMA, 'package-lock.json'];
  return makeIfStale({ folder: 'src/db/generated', inputs, force }, async () => {
    console.error('Generating the database client...');
    const { getGenerators } = /** @type {typeof import('@prisma/internals')} */ (load('@prisma/internals'));
    const { PrismaClientTsGenerator } = /** @type {typeof import('@prisma/client-generator-ts')} */ (
      load('@prisma/client-generator-ts')
    );
    const generators = await getGenerators({
      schemaPath: SCHEMA,
      cliCommand: 'generate',
      skipDownload: true,
      registry: {
        'prisma-client': { type: 'in-process', generator: new PrismaClientTsGenerator() },
        'prisma-pothos-types': {
          type: 'rpc',
          generatorPath: resolve('node_modules/.bin/prisma-pothos-types'),
          isNode: true,
        },
      },
    });
    try {
      for (const generator of generators) await generator.generate();
    } finally {
      for (const generator of generators) generator.stop();
    }
  });
}
