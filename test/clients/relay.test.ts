import { mkdir, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { query } from '../support/client.js';
import { makeSuite, report, type TestSuite } from '../support/suite.js';
import { runTool } from './tool.js';

const schema = fileURLToPath(new URL('../../schemas/api/schema.graphql', import.meta.url));

const PAGING = `@argumentDefinitions(
  first: { type: "Int" }, after: { type: "String" }, last: { type: "Int" }, before: { type: "String" }
)`;
const PAGE = '(first: $first, after: $after, last: $last, before: $before)';

const DOCUMENTS = [
  `query AppQuery($name: String!) { suite(name: $name) { ...App_suite @arguments(first: 2) } }`,
  `fragment App_suite on Suite @refetchable(queryName: "AppSuiteQuery") ${PAGING} {
    machines${PAGE} @connection(key: "App_machines") {
      edges { node { name ...App_machine @arguments(first: 2) } }
    }
  }`,
  `fragment App_machine on Machine @refetchable(queryName: "AppMachineQuery") ${PAGING} {
    runs${PAGE} @connection(key: "App_runs") { edges { node { uuid } } }
  }`,
];

let root: string;
let suite: TestSuite;
const runs: string[] = [];

/** Runs Relay's compiler on a project of one module. Its queries go to a file, as they do when persisted. */
async function compile(name: string, documents: string[]) {
  const project = join(root, name);
  await mkdir(join(project, 'src'), { recursive: true });
  const config = { src: 'src', schema, language: 'javascript', persistConfig: { file: 'queries.json' } };
  await writeFile(join(project, 'relay.config.json'), JSON.stringify(config));
  await writeFile(join(project, 'queries.json'), '{}');
  await writeFile(join(project, 'src/App.js'), documents.map((text) => `graphql\`${text}\`;`).join('\n'));
  const result = await runTool('relay-compiler', ['--noWatchman'], project);
  const queries = Object.values<string>(JSON.parse(await readFile(join(project, 'queries.json'), 'utf8')));
  return { ...result, queries };
}

beforeAll(async () => {
  root = await mkdtemp(join(tmpdir(), 'lntq-relay-'));
  suite = await makeSuite();
  for (const rev of [1, 2, 3]) runs.push(await suite.submit(report(rev, [], { machine: 'a' })));
  for (const machine of ['b', 'c']) await suite.submit(report(1, [], { machine }));
});

afterAll(() => rm(root, { recursive: true }));

test("Relay's compiler takes paginated, refetchable fragments, and its queries page and refetch", async () => {
  const { failed, output, queries } = await compile('right', DOCUMENTS);
  expect(failed ? output : '').toBe('');
  const send = (name: string, variables: object) =>
    query(
      queries.find((text) => text.startsWith(`query ${name}(`))!,
      variables,
    );
  const valuesOf = ({ edges }: any, field: string) => edges.map(({ node }: any) => node[field]);

  const { id, machines } = (await send('AppQuery', { name: suite.name })).suite;
  expect(valuesOf(machines, 'name')).toEqual(['a', 'b']);
  expect(machines.pageInfo.hasNextPage).toBe(true);

  const next = (await send('AppSuiteQuery', { id, first: 2, after: machines.pageInfo.endCursor })).node;
  expect(next).toMatchObject({ __typename: 'Suite', id, machines: { pageInfo: { hasNextPage: false } } });
  expect(valuesOf(next.machines, 'name')).toEqual(['c']);

  // A cursor from the nested list must hold when the machine is fetched by itself.
  const machine = machines.edges[0].node;
  const runsOf = async (page: object) =>
    (await send('AppMachineQuery', { id: machine.id, ...page })).node.runs;
  expect(valuesOf(machine.runs, 'uuid')).toEqual(runs.slice(0, 2));
  const rest = await runsOf({ first: 2, after: machine.runs.pageInfo.endCursor });
  expect(valuesOf(rest, 'uuid')).toEqual(runs.slice(2));
  expect(valuesOf(await runsOf({ last: 1, before: rest.pageInfo.startCursor }), 'uuid')).toEqual([runs[1]]);

  const added = await suite.submit(report(4, [], { machine: 'a' }));
  expect(valuesOf(await runsOf({ first: 10 }), 'uuid')).toEqual([...runs, added]);
});

test.each([
  ['unknown', 'fragment App_suite on Suite { colour }', 'colour'],
  [
    'no-node',
    'fragment App_page on PageInfo @refetchable(queryName: "AppPageQuery") { endCursor }',
    '@refetchable',
  ],
])("Relay's compiler refuses a wrong fragment: %s", async (name, fragment, word) => {
  expect(await compile(name, [fragment])).toMatchObject({
    failed: true,
    output: expect.stringContaining(word),
  });
});
