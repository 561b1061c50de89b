// LNT describes a suite in its tables, but only the suite's file has units, display names and the metrics' sequence.
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { SetupError } from '../../../db/setup-error.js';
import { decodeText } from '../../../formats/syntax/text.js';
import { parseYaml } from '../../../formats/syntax/yaml.js';
import { reasonFor } from '../../../formats/system-error.js';
import type { Source } from './source.js';
import { Tables } from './tables.js';

export interface LntMetric {
  id: number;
  /** As a suite definition has a metric. */
  written: { name: string; type: string | undefined; bigger_is_better: boolean } & Record<string, unknown>;
}

export interface LntSuite {
  name: string;
  tables: Tables;
  /** In the sequence of their field indexes. */
  metrics: LntMetric[];
  orderFields: string[];
  runFields: string[];
  machineFields: string[];
}

interface Named {
  ID: number;
  Name: string;
}

interface SampleField extends Named {
  Type: number;
  status_field: number | null;
  bigger_is_better?: number | null;
  ignore_same_hash?: number | null;
}

const label = z.coerce.string().nullish();

// LNT ignores keys that it does not know, which lntq's own reader of suite files would refuse.
const suiteFile = z.object({
  name: z.string(),
  metrics: z.array(z.object({ name: z.string(), display_name: label, unit: label, unit_abbrev: label })),
});

type SuiteFile = z.output<typeof suiteFile>;

export async function readLntSuites(source: Source, schemas: string | undefined): Promise<LntSuite[]> {
  const files = schemas === undefined ? undefined : await readFolder(schemas);
  const copies = await readCopies(source);
  const types = await source.query<Named>('SELECT * FROM "SampleType"');
  const suites: LntSuite[] = [];
  for (const row of await source.query<Named & { DBKeyName: string }>(
    'SELECT * FROM "TestSuite" ORDER BY "Name"',
  )) {
    const fieldsOf = <Field>(kind: string, sort = '"ID"'): Promise<Field[]> =>
      source.query(`SELECT * FROM "TestSuite${kind}Fields" WHERE "TestSuiteID" = ${row.ID} ORDER BY ${sort}`);
    const namesOf = async (kind: string, sort?: string): Promise<string[]> =>
      (await fieldsOf<Named>(kind, sort)).map(({ Name }) => Name);

    const [file, copy] = [files, copies].map((list) => list?.find(({ name }) => name === row.Name));
    // Without the folder, the database's copy is the best sign that there is a file.
    const sequence = (files ? file : copy)?.metrics.map(({ name }) => name) ?? [];
    const indexOf = ({ Name }: Named): number =>
      sequence.includes(Name) ? sequence.indexOf(Name) : sequence.length;
    const fields = (await fieldsOf<SampleField>('Sample')).sort((a, b) => indexOf(a) - indexOf(b));
    const metrics = fields.map((field) => {
      const status = fields.find(({ ID }) => ID === field.status_field);
      const written = {
        ...(file ?? copy)?.metrics.find(({ name }) => name === field.Name),
        name: field.Name,
        type: types.find(({ ID }) => ID === field.Type)?.Name,
        bigger_is_better: Boolean(field.bigger_is_better),
        ignore_same_hash: Boolean(field.ignore_same_hash),
        ...(status && { status_field: status.Name }),
      };
      return { id: field.ID, written };
    });
    suites.push({
      name: row.Name,
      tables: new Tables(source, row.DBKeyName),
      metrics,
      orderFields: await namesOf('Order', '"Ordinal", "ID"'),
      runFields: await namesOf('Run'),
      machineFields: await namesOf('Machine'),
    });
  }
  return suites;
}

async function readFolder(folder: string): Promise<SuiteFile[]> {
  const names = await readdir(folder).catch((error: unknown) => {
    throw new SetupError(`Cannot read the schemas folder ${folder}: ${reasonFor(error)}.`);
  });
  // LNT loads no others.
  const paths = names.filter((name) => /^[^.].*\.yaml$/.test(name)).map((name) => join(folder, name));
  return Promise.all(
    paths.map((path) => readSuite(path, async () => parseYaml(decodeText(await readFile(path)), []).value)),
  );
}

/** LNT keeps each file as it last loaded it. */
async function readCopies(source: Source): Promise<SuiteFile[]> {
  if (!source.tables.has('TestSuiteJSONSchemas')) return [];
  const rows = await source.query<{ TestSuiteName: string; JSONSchema: Uint8Array | string }>(
    'SELECT * FROM "TestSuiteJSONSchemas"',
  );
  return Promise.all(
    rows.map(({ TestSuiteName, JSONSchema }) =>
      readSuite(`LNT's stored schema of ${TestSuiteName}`, () =>
        JSON.parse(Buffer.from(JSONSchema).toString()),
      ),
    ),
  );
}

async function readSuite(where: string, parse: () => unknown): Promise<SuiteFile> {
  let reason = 'it is not a suite file, which has a name and a list of metrics with names';
  try {
    const { data } = suiteFile.safeParse(await parse());
    if (data) return data;
  } catch (error) {
    reason = reasonFor(error);
  }
  throw new SetupError(`${where}: ${reason}`);
}
