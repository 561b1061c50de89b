import { expect, test } from '@jest/globals';
import pg from 'pg';
import { graphql } from '../../generated/gql.js';
import { answer, graphqlResult, query } from '../../support/client.js';
import { makeDatabase, serveOn } from '../../support/database.js';
import { failure } from '../../support/graphql.js';
import { triageSuite, UNKNOWN } from './support.js';

const READ_REGRESSION = graphql(`
  query ReadRegression($suite: String!, $uuid: String!) {
    suite(name: $suite) {
      regression(uuid: $uuid) {
        title
        state
        indicators(first: 10000) {
          totalCount
          nodes {
            test {
              name
            }
            machine {
              name
            }
            metric {
              name
            }
            startOrder {
              value
            }
            endOrder {
              value
              ordinal
            }
            run {
              uuid
            }
            oldValue
            newValue
            direction
          }
        }
      }
    }
  }
`);

const CREATE = graphql(`
  mutation OpenRegression($input: CreateRegressionInput!) {
    createRegression(input: $input) {
      regression {
        id
        uuid
      }
    }
  }
`);

test('a field change is recorded, ignored, listed and refetched', async () => {
  const { suite } = await triageSuite(['a']);
  const input = {
    suite: suite.name,
    machine: 'm2',
    test: 'a',
    metric: 'score',
    oldValue: 1,
    newValue: 2,
    startOrder: '1',
    endOrder: '2',
  };
  const { createFieldChange } = await query(
    graphql(`
      mutation RecordChange($input: CreateFieldChangeInput!) {
        createFieldChange(input: $input) {
          fieldChange {
            id
            uuid
            direction
            run {
              uuid
            }
          }
        }
      }
    `),
    { input },
  );
  const { id, uuid, ...rest } = createFieldChange.fieldChange;
  expect(rest).toEqual({ direction: 'IMPROVEMENT', run: null });

  const key = { suite: suite.name, uuid };
  const ignore = graphql(`
    mutation IgnoreChange($input: IgnoreFieldChangeInput!) {
      ignoreFieldChange(input: $input) {
        fieldChange {
          isIgnored
        }
      }
    }
  `);
  expect((await query(ignore, { input: key })).ignoreFieldChange.fieldChange.isIgnored).toBe(true);
  await failure('CONFLICT', graphqlResult(ignore, { input: key }), uuid);

  const read = graphql(`
    query ReadChanges($suite: String!, $uuid: String!, $id: ID!) {
      suite(name: $suite) {
        unassigned: fieldChanges {
          nodes {
            machine {
              name
            }
          }
        }
        ignored: fieldChanges(status: IGNORED, metric: "score") {
          nodes {
            uuid
          }
        }
        fieldChange(uuid: $uuid) {
          id
        }
        none: fieldChange(uuid: "none") {
          id
        }
      }
      node(id: $id) {
        ... on FieldChange {
          uuid
          suite {
            name
          }
        }
      }
    }
  `);
  expect(await query(read, { ...key, id })).toEqual({
    suite: {
      unassigned: { nodes: [{ machine: { name: 'm1' } }] },
      ignored: { nodes: [{ uuid }] },
      fieldChange: { id },
      none: null,
    },
    node: { uuid, suite: { name: suite.name } },
  });
  const unignore = graphql(`
    mutation UnignoreChange($input: UnignoreFieldChangeInput!) {
      unignoreFieldChange(input: $input) {
        fieldChange {
          isIgnored
        }
      }
    }
  `);
  expect((await query(unignore, { input: key })).unignoreFieldChange.fieldChange.isIgnored).toBe(false);
});

test('a regression goes through every action', async () => {
  const {
    suite,
    run,
    changes: [a, b, c],
    open,
  } = await triageSuite();
  await failure(
    'VALIDATION_ERROR',
    graphqlResult(CREATE, { input: { suite: suite.name, fieldChangeUuids: [] } }),
  );
  await failure(
    'NOT_FOUND',
    graphqlResult(CREATE, { input: { suite: suite.name, fieldChangeUuids: [UNKNOWN] } }),
    UNKNOWN,
  );
  const { id, uuid } = (await query(CREATE, { input: { suite: suite.name, fieldChangeUuids: [a!] } }))
    .createRegression.regression;
  const actions = graphql(`
    mutation Triage(
      $suite: String!
      $uuid: String!
      $source: String!
      $a: String!
      $b: String!
      $c: String!
    ) {
      updateRegression(input: { suite: $suite, uuid: $uuid, title: "Slow", state: NOT_TO_BE_FIXED }) {
        regression {
          state
        }
      }
      addIndicator(input: { suite: $suite, uuid: $uuid, fieldChangeUuid: $b }) {
        fieldChange {
          regressions {
            nodes {
              title
            }
          }
        }
      }
      mergeRegressions(input: { suite: $suite, uuid: $uuid, sourceRegressionUuids: [$source] }) {
        regression {
          indicators {
            totalCount
          }
        }
        sources {
          state
        }
      }
      splitRegression(input: { suite: $suite, uuid: $uuid, fieldChangeUuids: [$a] }) {
        regression {
          title
        }
        source {
          indicators {
            totalCount
          }
        }
      }
      removeIndicator(input: { suite: $suite, uuid: $uuid, fieldChangeUuid: $c }) {
        regression {
          indicators {
            totalCount
          }
        }
      }
    }
  `);
  const key = { suite: suite.name, uuid };
  expect(await query(actions, { ...key, source: (await open([c!])).uuid, a: a!, b: b!, c: c! })).toEqual({
    updateRegression: { regression: { state: 'NOT_TO_BE_FIXED' } },
    addIndicator: { fieldChange: { regressions: { nodes: [{ title: 'Slow' }] } } },
    mergeRegressions: { regression: { indicators: { totalCount: 3 } }, sources: [{ state: 'IGNORED' }] },
    splitRegression: { regression: { title: 'Slow' }, source: { indicators: { totalCount: 2 } } },
    removeIndicator: { regression: { indicators: { totalCount: 1 } } },
  });
  expect((await query(READ_REGRESSION, key)).suite!.regression!.indicators.nodes).toEqual([
    {
      test: { name: 'b' },
      machine: { name: 'm1' },
      metric: { name: 'time' },
      startOrder: { value: '1' },
      endOrder: { value: '2', ordinal: 1 },
      run: { uuid: run },
      oldValue: 2,
      newValue: 3,
      direction: 'REGRESSION',
    },
  ]);

  const list = graphql(`
    query ListRegressions($suite: String!, $id: ID!) {
      suite(name: $suite) {
        regressions(states: [NOT_TO_BE_FIXED], test: "b") {
          nodes {
            uuid
          }
        }
      }
      node(id: $id) {
        id
      }
    }
  `);
  expect(await query(list, { suite: suite.name, id })).toEqual({
    suite: { regressions: { nodes: [{ uuid }] } },
    node: { id },
  });
  const remove = graphql(`
    mutation DeleteRegression($input: DeleteRegressionInput!) {
      deleteRegression(input: $input) {
        deletedId
      }
    }
  `);
  expect((await query(remove, { input: key })).deleteRegression.deletedId).toBe(id);
  expect(await query(list, { suite: suite.name, id })).toEqual({
    suite: { regressions: { nodes: [] } },
    node: null,
  });
});

test('a regression of 5,000 indicators is opened and read in as many statements as one of 2', async () => {
  const database = await makeDatabase();
  const { client, stop } = await serveOn(database, ['--role', 'api']);
  const sql = new pg.Client(database.url);
  try {
    const { suite, changes } = await triageSuite(['a', 'b'], client);
    await sql.connect();
    // Copied in the database, as 5,000 requests would take too long.
    const { rows } = await sql.query(`
      WITH made AS (INSERT INTO test (suite_id, name) SELECT suite_id, 'n' || i FROM field_change, generate_series(1, 5000) i WHERE id = 1 RETURNING id)
      INSERT INTO field_change (suite_id, machine_id, test_id, metric_id, start_order_id, end_order_id, run_id, old_value, new_value)
      SELECT suite_id, machine_id, made.id, metric_id, start_order_id, end_order_id, run_id, 1, 2
      FROM field_change, made WHERE field_change.id = 1 RETURNING uuid`);

    async function statementsFor(field_change_uuids: string[]) {
      const statements = await database.statementsOf(async () => {
        const { uuid } = await answer(201, suite.call('POST', '/regressions', { field_change_uuids }));
        expect((await suite.get(`/regressions/${uuid}`)).indicators).toHaveLength(field_change_uuids.length);
        const read = await client.query(READ_REGRESSION, { suite: suite.name, uuid });
        expect(read.suite!.regression!.indicators.nodes).toHaveLength(field_change_uuids.length);
      });
      return statements.length;
    }
    expect(await statementsFor(rows.map(({ uuid }) => uuid))).toBe(await statementsFor(changes));
  } finally {
    await Promise.all([sql.end(), stop()]);
    await database.close();
  }
});
