import { expect, test } from '@jest/globals';
import pg from 'pg';
import { readBinaryRows } from '../../src/db/binary-rows.js';
import { sharedDatabase } from '../support/database.js';

test('each value fills memory of its own, however small, so that it can be freed alone', async () => {
  const sizes = [0, 0, 1, 16, 5000, 100_000];
  const { url, stop } = await sharedDatabase();
  const pool = new pg.Pool({ connectionString: url });
  const rows = await readBinaryRows(
    pool,
    `SELECT size::text, repeat('x', size)::bytea FROM unnest(ARRAY[${sizes}]) size`,
  ).finally(() => pool.end().then(stop));

  expect(rows.map((row) => row.map(String))).toEqual(sizes.map((size) => [String(size), 'x'.repeat(size)]));
  const values = rows.flat();
  expect(values.map(({ buffer }) => buffer.byteLength)).toEqual(values.map(({ length }) => length));
  expect(new Set(values.map(({ buffer }) => buffer)).size).toBe(values.length);
});
