import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { bindMigrationAwareSqlAdapterFactory, type SqlDriverAdapter } from '@prisma/driver-adapter-utils';
import * as bindings from '@prisma/schema-engine-wasm/schema_engine_bg';

// Node has this global, but only the DOM's types declare it.
declare const WebAssembly: {
  instantiate(
    bytes: Uint8Array,
    imports: object,
  ): Promise<{ instance: { exports: { __wbindgen_start(): void } } }>;
};

let loading: Promise<void> | undefined;

export function readSchema(): Promise<string> {
  return readFile(new URL('../../prisma/schema.prisma', import.meta.url), 'utf8');
}

/** The SQL that builds a Prisma schema in an empty database. */
export async function schemaSql(schema: string): Promise<string> {
  await (loading ??= loadEngine());
  const engine = await bindings.SchemaEngine.new(
    { datamodels: [['schema.prisma', schema]] },
    () => undefined,
    noDatabase(),
  );
  const { stdout } = await engine.diff({
    from: { tag: 'empty' },
    to: { tag: 'schemaDatamodel', files: [{ path: 'schema.prisma', content: schema }] },
    script: true,
    exitCode: null,
    filters: { externalTables: [], externalEnums: [] },
  });
  if (!stdout) throw new Error('The schema engine gave no SQL.');
  // Even with IF NOT EXISTS, this needs a privilege that a hosted database's user may lack.
  return addWhatPrismaCannotSay(
    stdout.replace('-- CreateSchema\nCREATE SCHEMA IF NOT EXISTS "public";\n\n', ''),
  );
}

/** Text sorts alike in every database, and a list is never null, as Prisma's client assumes. */
function addWhatPrismaCannotSay(sql: string): string {
  return sql
    .replace(/^( {4}"[^"]+" .+?\[\])(?= DEFAULT|,?$)/gm, '$1 NOT NULL')
    .replace(/^ {4}"[^"]+" (?:TEXT|VARCHAR|CHAR)\b(?:\(\d+\))?(?:\[\])?/gm, '$& COLLATE "C"');
}

/** The engine insists on a connection, though a difference from nothing reads no database. */
function noDatabase(): object {
  const adapter = { provider: 'postgres', adapterName: 'none' } as const;
  const connection: SqlDriverAdapter = {
    ...adapter,
    queryRaw: () => Promise.resolve({ columnNames: [], columnTypes: [], rows: [] }),
    executeRaw: () => Promise.resolve(0),
    executeScript: () => Promise.resolve(),
    startTransaction: () => Promise.reject(new Error('There is no database.')),
    dispose: () => Promise.resolve(),
  };
  return bindMigrationAwareSqlAdapterFactory({
    ...adapter,
    connect: () => Promise.resolve(connection),
    connectToShadowDb: () => Promise.resolve(connection),
  });
}

/** The package's own entry point imports the .wasm file as a module, which Node 20 cannot do without a flag. */
async function loadEngine(): Promise<void> {
  const folder = dirname(createRequire(import.meta.url).resolve('@prisma/schema-engine-wasm'));
  const { instance } = await WebAssembly.instantiate(await readFile(join(folder, 'schema_engine_bg.wasm')), {
    './schema_engine_bg.js': bindings,
  });
  (bindings as unknown as { __wbg_set_wasm(exports: object): void }).__wbg_set_wasm(instance.exports);
  instance.exports.__wbindgen_start();
}
