import { openPostgres } from './postgres.js';
import { cannotRead, type Source } from './source.js';
import { openSqlite } from './sqlite.js';

/** Takes a path, or a URL as `lnt.cfg` has it. No message quotes a URL, which may have a password. */
export async function openSource(
  given: string,
  pathOf: (name: string) => string,
  signal: AbortSignal,
): Promise<Source> {
  const [, scheme = '', rest = given] = /^(\w+)(?:\+\w+)?:\/\/(.*)$/s.exec(given) ?? [];
  const kind = scheme.toLowerCase();
  if (!['', 'sqlite', 'postgres', 'postgresql'].includes(kind))
    throw cannotRead(`only an SQLite file or a postgresql:// URL can be read, and not ${kind}://`);
  const source = kind.startsWith('postgres')
    ? await openPostgres(`postgresql://${rest}`)
    : await openSqlite(pathOf(kind ? rest.slice(1) : rest), signal);
  if (source.tables.has('TestSuite') && source.tables.has('TestSuiteSampleFields')) return source;
  await source.close();
  throw cannotRead("it has no tables TestSuite and TestSuiteSampleFields, so it is not LNT v4's");
}
