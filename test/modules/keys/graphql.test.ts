import { expect, test } from '@jest/globals';
import { graphql } from '../../generated/gql.js';
import { graphqlResult, query } from '../../support/client.js';
import { failure } from '../../support/graphql.js';

const KEYS = graphql(`
  query Keys {
    apiKeys {
      prefix
      name
      scope
      suites
      expiresAt
      isActive
      createdAt
      lastUsedAt
    }
  }
`);

const CREATE = graphql(`
  mutation CreateKey($name: String!, $scope: Scope!, $suites: [String!], $expiresAt: DateTime) {
    createApiKey(input: { name: $name, scope: $scope, suites: $suites, expiresAt: $expiresAt }) {
      token
      apiKey {
        prefix
      }
    }
  }
`);

const REVOKE = graphql(`
  mutation RevokeKey($prefix: String!) {
    revokeApiKey(input: { prefix: $prefix }) {
      apiKey {
        isActive
      }
    }
  }
`);

const listed = async (prefix: string) => (await query(KEYS)).apiKeys.find((key) => key.prefix === prefix);

test('a key works from when it is made until it is revoked, and stays listed', async () => {
  const { token, apiKey } = (await query(CREATE, { name: 'bot', scope: 'ADMIN' })).createApiKey;
  const { prefix } = apiKey;
  expect(token).toMatch(/^[0-9a-f]{64}$/);
  expect(await listed(prefix)).toEqual({
    prefix: token.slice(0, 8),
    name: 'bot',
    scope: 'ADMIN',
    suites: null,
    expiresAt: null,
    isActive: true,
    createdAt: expect.stringMatching(/Z$/),
    lastUsedAt: null,
  });

  await query(KEYS, {}, { token });
  expect(await query(REVOKE, { prefix })).toEqual({ revokeApiKey: { apiKey: { isActive: false } } });
  await failure('UNAUTHORIZED', graphqlResult(KEYS, {}, { token }), 'revoked');
  expect(await listed(prefix)).toMatchObject({ isActive: false, lastUsedAt: expect.stringMatching(/Z$/) });
});

test('a key can be limited to suites, and given an expiry', async () => {
  const limits = { suites: ['nts'], expiresAt: '2999-01-01T00:00:00.000Z' };
  const { apiKey } = (await query(CREATE, { name: 'bot', scope: 'READ', ...limits })).createApiKey;
  expect(await listed(apiKey.prefix)).toMatchObject(limits);
  await failure(
    'VALIDATION_ERROR',
    graphqlResult(CREATE, { name: 'bot', scope: 'ADMIN', ...limits }),
    'admin',
  );
  await failure(
    'VALIDATION_ERROR',
    graphqlResult(CREATE, { name: 'bot', scope: 'READ', suites: [''] }),
    'empty',
  );
});

test('a bad name, scope or prefix is refused', async () => {
  await failure('VALIDATION_ERROR', graphqlResult(CREATE, { name: ' ', scope: 'READ' }), 'name');
  await failure('VALIDATION_ERROR', graphqlResult(CREATE, { name: 'bot', scope: 'read' as never }), 'READ');
  await failure('NOT_FOUND', graphqlResult(REVOKE, { prefix: 'nothing' }), 'nothing');
});
