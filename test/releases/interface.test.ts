// The first promise: a program written against a release keeps working.
import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from '@jest/globals';
import { buildSchema, findBreakingChanges } from 'graphql';
import { readRecord, RELEASES } from '../support/releases.js';
import { commandNames } from './command-names.js';
import { restBreaks } from './rest-breaks.js';

// "npm run check:api-schemas" shows that these are what the server serves.
const [GRAPHQL, OPENAPI] = ['schema.graphql', 'openapi.json'].map((file) =>
  readFileSync(new URL(`../../schemas/api/${file}`, import.meta.url), 'utf8'),
) as [string, string];

const graphqlBreaks = (released: string, today: string) =>
  findBreakingChanges(buildSchema(released), buildSchema(today)).map(({ description }) => description);

let commands: string[];
beforeAll(async () => {
  commands = await commandNames();
});

test('there is a release to keep to', () => {
  expect(RELEASES).toContain('46c122a');
});

describe.each(RELEASES)('a program written against release %s', (release) => {
  test('finds all of its GraphQL schema', () => {
    expect(graphqlBreaks(readRecord(release, 'schema.graphql.gz'), GRAPHQL)).toEqual([]);
  });

  test('finds all of its REST API', () => {
    expect(restBreaks(JSON.parse(readRecord(release, 'openapi.json.gz')), JSON.parse(OPENAPI))).toEqual([]);
  });

  test('finds all of its commands, flags and settings', () => {
    const released = readRecord(release, 'commands.txt').trim().split(/\r?\n/);
    expect(released.filter((name) => !commands.includes(name))).toEqual([]);
  });
});

describe('the check notices', () => {
  test.each([
    ['type', /\bTrendPoint\b/g, 'TrendPoint was removed'],
    ['field', /\bgeomeanRatio\b/g, 'Comparison.geomeanRatio was removed'],
    ['argument', /\blastN\b/g, 'Suite.trends arg lastN was removed'],
    ['enum value', /\bDETECTED_FIXED\b/g, 'DETECTED_FIXED was removed'],
  ])('a renamed GraphQL %s', (_kind, name, found) => {
    const released = readRecord('46c122a', 'schema.graphql.gz');
    expect(graphqlBreaks(released, released.replace(name, '$&2')).join()).toContain(found);
  });

  const RUNS = '/{suite}/runs';
  test.each<[string, (paths: any, schemas: any) => unknown]>([
    [`gone: GET ${RUNS}`, (paths) => (paths[RUNS] = {})],
    [`gone: POST ${RUNS}`, (paths) => delete paths[RUNS].post],
    [`gone: POST ${RUNS} is named submitRun`, (paths) => (paths[RUNS].post.operationId = 'postRun')],
    [`gone: POST ${RUNS} header Idempotency-Key`, (paths) => paths[RUNS].post.parameters.pop()],
    [
      `gone: POST ${RUNS} query on_existing_run = create`,
      (_, { OnExistingRun }) => (OnExistingRun.enum = []),
    ],
    [`gone: POST ${RUNS} body (application/json).schema`, (_, { Report }) => delete Report.properties.schema],
    [`gone: GET ${RUNS} 200 (application/json).items[].uuid`, (_, { Run }) => delete Run.properties.uuid],
    [
      `now required: POST ${RUNS} body (application/json).schema`,
      (_, { Report }) => Report.required.push('schema'),
    ],
    [
      `now required: POST ${RUNS} query on_existing_run`,
      (paths) => (paths[RUNS].post.parameters[1].required = true),
    ],
    [
      `now required: handling null in GET ${RUNS} 200 (application/json).items[].uuid`,
      (_, { Run }) => (Run.properties.uuid.nullable = true),
    ],
  ])('%s', (found, change) => {
    const [released, changed] = [0, 1].map(() => JSON.parse(readRecord('46c122a', 'openapi.json.gz')));
    change(changed.paths, changed.components.schemas);
    expect(restBreaks(released, changed)).toContain(found);
  });
});
