// Plain JavaScript, because Jest's global set-up loads it too.
import { URL } from 'node:url';
import pg from 'pg';

async function run(url, statement, values) {
  const client = new pg.Client(url);
  await client.connect();
  return (await client.query(statement, values).finally(() => client.end())).rows;
}

/** Makes an empty database on the server at `url`, and gives its URL. */
export async function createDatabase(url, name) {
  await run(url, `CREATE DATABASE ${name}`);
  return Object.assign(new URL(url), { pathname: `/${name}` }).href;
}

/** For a cluster that is thrown away. It makes no difference unless the machine itself fails. */
export async function stopSyncing(url) {
  await run(url, 'ALTER SYSTEM SET fsync = off');
  await run(url, 'SELECT pg_reload_conf()');
}

export async function dropDatabases(url, prefix) {
  const found = await run(url, 'SELECT datname FROM pg_database WHERE starts_with(datname, $1)', [prefix]);
  for (const { datname } of found) await run(url, `DROP DATABASE ${datname} WITH (FORCE)`);
}
