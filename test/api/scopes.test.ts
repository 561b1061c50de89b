import { beforeAll, expect, test } from '@jest/globals';
import { graphql } from '../generated/gql.js';
import { answer, graphqlResult, query, rest } from '../support/client.js';
import { makeToken } from '../support/suite.js';

const SCOPES = ['read', 'submit', 'triage', 'manage', 'admin'] as const;

type Scope = (typeof SCOPES)[number];

const REST: Record<string, Scope> = {
  'GET /': 'read',
  'GET /test-suites': 'read',
  'POST /test-suites': 'manage',
  'GET /test-suites/{name}': 'read',
  'PUT /test-suites/{name}': 'manage',
  'PATCH /test-suites/{name}': 'manage',
  'POST /test-suites/{name}/metrics': 'manage',
  'DELETE /test-suites/{name}': 'manage',
  'GET /admin/api-keys': 'admin',
  'POST /admin/api-keys': 'admin',
  'DELETE /admin/api-keys/{prefix}': 'admin',
  'GET /{suite}/machines': 'read',
  'POST /{suite}/machines': 'manage',
  'GET /{suite}/machines/{name}': 'read',
  'PATCH /{suite}/machines/{name}': 'manage',
  'DELETE /{suite}/machines/{name}': 'manage',
  'GET /{suite}/machines/{name}/runs': 'read',
  'POST /{suite}/machines/{name}/merge': 'manage',
  'GET /{suite}/orders': 'read',
  'POST /{suite}/orders': 'submit',
  'GET /{suite}/orders/{value}': 'read',
  'PATCH /{suite}/orders/{value}': 'manage',
  'POST /{suite}/orders/{value}/move': 'manage',
  'GET /{suite}/branches': 'read',
  'GET /{suite}/runs': 'read',
  'POST /{suite}/runs': 'submit',
  'GET /{suite}/runs/{uuid}': 'read',
  'GET /{suite}/runs/{uuid}/report': 'read',
  'DELETE /{suite}/runs/{uuid}': 'manage',
  'GET /{suite}/runs/{uuid}/samples': 'read',
  'GET /{suite}/runs/{uuid}/tests/{test}/samples': 'read',
  'DELETE /{suite}/orders/{value}': 'manage',
  'DELETE /{suite}/branches/{name}': 'manage',
  'GET /{suite}/search': 'read',
  'GET /{suite}/trash': 'read',
  'POST /{suite}/trash/{uuid}/restore': 'manage',
  'DELETE /{suite}/trash/{uuid}': 'manage',
  'GET /{suite}/tests': 'read',
  'GET /{suite}/tests/{name}': 'read',
  'PATCH /{suite}/tests/{name}': 'manage',
  'GET /{suite}/query': 'read',
  'POST /{suite}/query': 'read',
  'GET /{suite}/series': 'read',
  'GET /{suite}/digest': 'read',
  'GET /{suite}/analysis': 'read',
  'POST /{suite}/analysis': 'manage',
  'POST /{suite}/machines/{name}/analysis': 'submit',
  'POST /{suite}/trends': 'read',
  'POST /{suite}/compare': 'read',
  'GET /{suite}/runs/{uuid}/tests/{test}/profile': 'read',
  'GET /{suite}/runs/{uuid}/tests/{test}/profile/diff': 'read',
  'GET /{suite}/runs/{uuid}/tests/{test}/profile/functions': 'read',
  'GET /{suite}/runs/{uuid}/tests/{test}/profile/functions/{name}': 'read',
  'GET /{suite}/field-changes': 'read',
  'POST /{suite}/field-changes': 'submit',
  'GET /{suite}/field-changes/{uuid}': 'read',
  'POST /{suite}/field-changes/{uuid}/ignore': 'triage',
  'DELETE /{suite}/field-changes/{uuid}/ignore': 'triage',
  'GET /{suite}/regressions': 'read',
  'POST /{suite}/regressions': 'triage',
  'GET /{suite}/regressions/{uuid}': 'read',
  'PATCH /{suite}/regressions/{uuid}': 'triage',
  'DELETE /{suite}/regressions/{uuid}': 'triage',
  'POST /{suite}/regressions/{uuid}/merge': 'triage',
  'POST /{suite}/regressions/{uuid}/split': 'triage',
  'GET /{suite}/regressions/{uuid}/history': 'read',
  'POST /{suite}/regressions/{uuid}/notes': 'triage',
  'GET /{suite}/regressions/{uuid}/indicators': 'read',
  'POST /{suite}/regressions/{uuid}/indicators': 'triage',
  'DELETE /{suite}/regressions/{uuid}/indicators/{fc_uuid}': 'triage',
};

/** Each root field's scope, and arguments that are well typed but change nothing. */
const GRAPHQL: Record<string, [Scope, string]> = {
  'query suites': ['read', 'first: 1'],
  'query suite': ['read', 'name: "nts"'],
  'query node': ['read', 'id: "none"'],
  'query nodes': ['read', 'ids: []'],
  'query caller': ['read', ''],
  'query apiKeys': ['admin', ''],
  'query lntRedirect': ['read', 'address: "/db_default/v4/nts/1"'],
  'subscription runSubmitted': ['read', 'suite: "none"'],
  'subscription regressionChanged': ['read', 'suite: "none"'],
  'subscription triageChanged': ['read', 'suite: "none"'],
  'mutation createApiKey': ['admin', 'input: { name: "", scope: READ }'],
  'mutation revokeApiKey': ['admin', 'input: { prefix: "none" }'],
  'mutation createSuite': ['manage', 'input: { definition: {} }'],
  'mutation updateSuite': ['manage', 'input: { suite: "none", definition: {} }'],
  'mutation setGitSettings': ['manage', 'input: { suite: "none" }'],
  'mutation addMetrics': ['manage', 'input: { suite: "none", metrics: [] }'],
  'mutation deleteSuite': ['manage', 'input: { suite: "none", confirm: false }'],
  'mutation createMachine': ['manage', 'input: { suite: "none", name: "none" }'],
  'mutation updateMachine': ['manage', 'input: { suite: "none", name: "none" }'],
  'mutation deleteMachine': ['manage', 'input: { suite: "none", name: "none" }'],
  'mutation mergeMachines': ['manage', 'input: { suite: "none", name: "none", source: "none" }'],
  'mutation updateTest': ['manage', 'input: { suite: "none", name: "none" }'],
  'mutation createOrder': ['submit', 'input: { suite: "none", fields: {} }'],
  'mutation updateOrder': ['manage', 'input: { suite: "none", value: "none" }'],
  'mutation moveOrder': ['manage', 'input: { suite: "none", value: "none" }'],
  'mutation submitRun': ['submit', 'input: { suite: "none", report: {} }'],
  'mutation deleteRun': ['manage', 'input: { suite: "none", uuid: "none" }'],
  'mutation deleteOrder': ['manage', 'input: { suite: "none", value: "none" }'],
  'mutation deleteBranch': ['manage', 'input: { suite: "none", name: "none" }'],
  'mutation restoreRun': ['manage', 'input: { suite: "none", uuid: "none" }'],
  'mutation deleteTrashedRun': ['manage', 'input: { suite: "none", uuid: "none" }'],
  'mutation createFieldChange': [
    'submit',
    'input: { suite: "none", machine: "", test: "", metric: "", oldValue: 1, newValue: 2, startOrder: "", endOrder: "" }',
  ],
  'mutation ignoreFieldChange': ['triage', 'input: { suite: "none", uuid: "none" }'],
  'mutation unignoreFieldChange': ['triage', 'input: { suite: "none", uuid: "none" }'],
  'mutation createRegression': ['triage', 'input: { suite: "none", fieldChangeUuids: [] }'],
  'mutation updateRegression': ['triage', 'input: { suite: "none", uuid: "none" }'],
  'mutation deleteRegression': ['triage', 'input: { suite: "none", uuid: "none" }'],
  'mutation mergeRegressions': [
    'triage',
    'input: { suite: "none", uuid: "none", sourceRegressionUuids: [] }',
  ],
  'mutation splitRegression': ['triage', 'input: { suite: "none", uuid: "none", fieldChangeUuids: [] }'],
  'mutation addNote': ['triage', 'input: { suite: "none", uuid: "none", text: "" }'],
  'mutation addIndicator': ['triage', 'input: { suite: "none", uuid: "none", fieldChangeUuid: "" }'],
  'mutation removeIndicator': ['triage', 'input: { suite: "none", uuid: "none", fieldChangeUuid: "" }'],
  'mutation analyseSkippedRuns': ['submit', 'input: { suite: "none", machine: "none" }'],
  'mutation analyseAgain': ['manage', 'input: { suite: "none" }'],
};

const tokens: Record<string, string | null> = { absent: null, wrong: 'wrong' };

beforeAll(async () => {
  for (const scope of SCOPES) tokens[scope] = await makeToken(scope);
});

/** Calls with each token, and expects to be refused by just those that fall short of `needed`. */
async function expectScope(needed: Scope, codeFor: (token: string | null) => Promise<string | undefined>) {
  const outcomes: Record<string, string> = {};
  for (const [name, token] of Object.entries(tokens)) {
    const code = (await codeFor(token))?.toLowerCase();
    outcomes[name] = [undefined, 'not_found', 'validation_error'].includes(code) ? 'allowed' : code!;
  }
  expect(outcomes).toEqual({
    absent: 'unauthorized',
    wrong: 'unauthorized',
    ...Object.fromEntries(
      SCOPES.map((scope, i) => [scope, i < SCOPES.indexOf(needed) ? 'forbidden' : 'allowed']),
    ),
  });
}

test('the table has every REST operation', async () => {
  const { paths } = await answer(200, rest('GET', '/openapi/openapi.json', undefined, { token: null }));
  const operations = Object.entries<object>(paths).flatMap(([path, methods]) =>
    Object.keys(methods).map((method) => `${method.toUpperCase()} ${path}`),
  );
  expect(Object.keys(REST).sort()).toEqual(operations.sort());
});

test('the table has every root GraphQL field', async () => {
  const { __schema } = await query(
    graphql(`
      query RootFields {
        __schema {
          query: queryType {
            fields {
              name
            }
          }
          mutation: mutationType {
            fields {
              name
            }
          }
          subscription: subscriptionType {
            fields {
              name
            }
          }
        }
      }
    `),
  );
  const fields = Object.entries<any>(__schema).flatMap(
    ([root, type]) => type?.fields.map(({ name }: { name: string }) => `${root} ${name}`) ?? [],
  );
  expect(Object.keys(GRAPHQL).sort()).toEqual(fields.sort());
});

test.each(Object.entries(REST))('%s needs %s', async (operation, needed) => {
  const [method, path] = operation.replace(/\{\w+\}/g, 'none').split(' ');
  await expectScope(needed, async (token) => {
    const { json } = await rest(method!, path!, method === 'GET' ? undefined : {}, { token });
    return json.error?.code;
  });
});

test.each(Object.entries(GRAPHQL).map(([field, rest]) => [field, ...rest] as const))(
  '%s needs %s',
  async (field, needed, args) => {
    const selection = field === 'query lntRedirect' ? '' : '{ __typename }';
    const document = `${field.replace(' ', ' { ')}${args && `(${args})`} ${selection} }`;
    await expectScope(
      needed,
      async (token) => (await graphqlResult(document, {}, { token })).errors?.[0]?.extensions.code,
    );
  },
);
