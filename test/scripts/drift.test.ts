import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from '@jest/globals';
import { findDrift } from '../../src/scripts/drift.js';
import { schemaSql } from '../../src/scripts/schema-sql.js';
import { tempFolder } from '../db/support.js';

const SCHEMA = `
datasource db {
  provider = "postgresql"
}
enum Colour {
  red
  blue
}
model Box {
  id     Int      @id @default(autoincrement())
  name   String   @unique
  code   String?  @db.VarChar(8)
  tags   String[] @default([])
  sizes  Int[]
  weight Float    @default(1)
  colour Colour
  items  Item[]
}
model Item {
  id    Int @id
  boxId Int
  box   Box @relation(fields: [boxId], references: [id], onDelete: Cascade)
}`;

const folder = tempFolder();
afterAll(() => rmSync(folder, { recursive: true }));

async function driftAfter(change: string) {
  mkdirSync(join(folder, 'only'), { recursive: true });
  writeFileSync(join(folder, 'only/migration.sql'), (await schemaSql(SCHEMA)) + change);
  return (await findDrift(SCHEMA, folder)).map((line) => line.replace(/ +/g, ' '));
}

test("the schema's SQL collates text and forbids null lists", async () => {
  const sql = await schemaSql(SCHEMA);
  expect(sql).toContain('"name" TEXT COLLATE "C" NOT NULL,');
  expect(sql).toContain('"code" VARCHAR(8) COLLATE "C",');
  expect(sql).toContain('"tags" TEXT[] COLLATE "C" NOT NULL DEFAULT ARRAY[]::TEXT[],');
  expect(sql).toContain('"sizes" INTEGER[] NOT NULL,');
});

test('the order of columns is not drift', async () => {
  expect(await driftAfter('ALTER TABLE "Box" DROP sizes, ADD sizes int[] NOT NULL')).toEqual([]);
});

test('every kind of drift is found', async () => {
  const drift = await driftAfter(`
    ALTER TABLE "Box" DROP code, ALTER name TYPE text COLLATE "default", ALTER weight SET DEFAULT 2,
      ALTER sizes DROP NOT NULL;
    ALTER TABLE "Item" ALTER id TYPE bigint, DROP CONSTRAINT "Item_boxId_fkey";
    ALTER TYPE "Colour" ADD VALUE 'green';
    CREATE INDEX extra ON "Item" ("boxId");
    CREATE TABLE stray ()`);
  expect(drift).toEqual(
    expect.arrayContaining([
      'only in the schema: column Box.code character varying(8) COLLATE "C"',
      expect.stringMatching(
        /^only in the schema: constraint Item.Item_boxId_fkey FOREIGN KEY .* ON DELETE CASCADE/,
      ),
      'only in the migrations: column Box.name text COLLATE "default" NOT NULL',
      'only in the migrations: column Box.weight double precision NOT NULL DEFAULT 2',
      'only in the migrations: column Box.sizes integer[]',
      'only in the migrations: column Item.id bigint NOT NULL',
      'only in the migrations: enum Colour (red, blue, green)',
      'only in the migrations: index CREATE INDEX extra ON public."Item" USING btree ("boxId")',
      'only in the migrations: table stray',
    ]),
  );
});
