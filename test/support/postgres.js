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

export async function dropDatabases(url, prefix) {
  const found = await run(url, 'SELECT datname FROM pg_database WHERE starts_with(datname, $1)', [prefix]);
  for (const { datname } of found) await run(url, `DROP DATABASE ${datname} WITH (FORCE)`);
}
