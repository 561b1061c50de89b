import { expect, test } from '@jest/globals';
import { graphql } from '../generated/gql.js';
import { answer, http, query } from '../support/client.js';

test('/healthz answers without a key', async () => {
  expect(await answer(200, http('GET', '/healthz', { token: null }))).toEqual({ status: 'ok' });
});

test('a new server has the built-in suites', async () => {
  const document = graphql(`
    query BuiltInSuites {
      nts: suite(name: "nts") {
        name
      }
      compile: suite(name: "compile") {
        name
      }
    }
  `);
  expect(await query(document)).toEqual({ nts: { name: 'nts' }, compile: { name: 'compile' } });
});
