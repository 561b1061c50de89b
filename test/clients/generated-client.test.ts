import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from '@jest/globals';
import { shared } from '../support/client.js';
import { checkResponse, servedDocument } from '../support/openapi.js';
import { unique } from '../support/suite.js';
import { runTool } from './tool.js';
import { submitAndQuery } from './typed-client.js';

const here = fileURLToPath(new URL('.', import.meta.url));

test('a client type-checks against the types that openapi-typescript makes', async () => {
  await mkdir(join(here, 'generated'), { recursive: true });
  await writeFile(join(here, 'generated/openapi.json'), JSON.stringify(await servedDocument()));
  // Without the flag, a request would have to give every field that has a default.
  const generate = ['generated/openapi.json', '--output', 'generated/api.ts', '--default-non-nullable=false'];
  expect(await runTool('openapi-typescript', generate, here)).toEqual({
    failed: false,
    output: expect.any(String),
  });

  const compilerOptions = { strict: true, noEmit: true, skipLibCheck: true, module: 'NodeNext', types: [] };
  const project = { compilerOptions, files: ['../typed-client.ts'] };
  await writeFile(join(here, 'generated/tsconfig.json'), JSON.stringify(project));
  expect(await runTool('tsc', ['--project', 'generated'], here)).toEqual({ failed: false, output: '' });
});

test('that client makes a suite, submits a report and queries it', async () => {
  async function checkedFetch(request: Request) {
    const response = await fetch(request);
    const { status, headers } = response;
    const text = await response.clone().text();
    await checkResponse(request.method, new URL(request.url).pathname, { status, headers, text });
    return response;
  }
  const baseUrl = shared.url + (await servedDocument()).servers[0].url;
  const headers = { authorization: `Bearer ${shared.adminToken}` };

  const { run, refusal, points } = await submitAndQuery(
    { baseUrl, headers, fetch: checkedFetch },
    unique('s'),
  );
  expect(refusal).toBe('conflict');
  expect(points).toEqual([
    [run, 'sort/large', 1.5],
    [run, 'sort/large', 1.25],
  ]);
});
