// Writes schemas/api from the code. With --check, fails if the committed files differ.
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { printSchema } from 'graphql';
import { createRestApi } from '../api/rest/facade.js';
import { graphqlSchema, restSchema } from '../server/schema.js';

const folder = new URL('../../schemas/api/', import.meta.url);
const files = {
  'schema.graphql': printSchema(graphqlSchema),
  'openapi.json': JSON.stringify(createRestApi(restSchema).openApi, null, 2),
};

await mkdir(folder, { recursive: true });
for (const [name, text] of Object.entries(files)) {
  const file = new URL(name, folder);
  if (!process.argv.includes('--check')) {
    await writeFile(file, `${text}\n`);
  } else if ((await readFile(file, 'utf8').catch(() => '')) !== `${text}\n`) {
    console.error(`schemas/api/${name} is out of date; run "npm run api-schemas"`);
    process.exitCode = 1;
  }
}
