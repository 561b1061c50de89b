import { expect, test } from '@jest/globals';
import { graphql } from '../../generated/gql.js';
import { answer, query } from '../../support/client.js';
import { makeSuite, report } from '../../support/suite.js';

const IDS = graphql(`
  query IdOfEachType($suite: String!) {
    suite(name: $suite) {
      id
      runs {
        nodes {
          id
          machine {
            id
          }
          order {
            id
          }
          samples(last: 1) {
            nodes {
              id
              test {
                id
              }
            }
          }
        }
      }
    }
  }
`);

graphql(`
  fragment AnyNode on Node {
    __typename
    id
    ... on Suite {
      name
      metrics {
        name
      }
    }
    ... on Machine {
      name
      suite {
        name
      }
    }
    ... on Order {
      rev: value
      ordinal
    }
    ... on Run {
      uuid
      machine {
        name
      }
      samples {
        totalCount
      }
    }
    ... on Test {
      name
      suite {
        name
      }
    }
    ... on Sample {
      repetition
      value(metric: "time")
      test {
        name
      }
      run {
        order {
          value
        }
      }
    }
  }
`);

const NODE = graphql(`
  query OneNode($id: ID!) {
    node(id: $id) {
      ...AnyNode
    }
  }
`);
const NODES = graphql(`
  query ManyNodes($ids: [ID!]!) {
    nodes(ids: $ids) {
      ...AnyNode
    }
  }
`);

async function makeNodes() {
  const suite = await makeSuite({ metrics: [{ name: 'time' }] });
  const uuid = await suite.submit(report('7', [{ name: 't', time: [1, 2] }]));
  const { id, runs } = (await query(IDS, { suite: suite.name })).suite!;
  const run = runs.nodes[0]!;
  const sample = run.samples.nodes[0]!;
  const ids = {
    Suite: id,
    Machine: run.machine.id,
    Order: run.order.id,
    Run: run.id,
    Test: sample.test.id,
    Sample: sample.id,
  };
  return { suite, uuid, ids };
}

const typesOf = async (ids: string[]) =>
  (await query(NODES, { ids })).nodes.map((node) => node?.__typename ?? null);

test('node and nodes fetch every type of Node again', async () => {
  const { suite, uuid, ids } = await makeNodes();
  const { name } = suite;
  const expected = [
    { __typename: 'Suite', id: ids.Suite, name, metrics: [{ name: 'time' }] },
    { __typename: 'Machine', id: ids.Machine, name: 'm1', suite: { name } },
    { __typename: 'Order', id: ids.Order, rev: '7', ordinal: 0 },
    { __typename: 'Run', id: ids.Run, uuid, machine: { name: 'm1' }, samples: { totalCount: 2 } },
    { __typename: 'Test', id: ids.Test, name: 't', suite: { name } },
    {
      __typename: 'Sample',
      id: ids.Sample,
      repetition: 1,
      value: 2,
      test: { name: 't' },
      run: { order: { value: '7' } },
    },
  ];
  for (const node of expected) expect(await query(NODE, { id: node.id })).toEqual({ node });
  const twice = [...expected, ...expected.toReversed()];
  expect(await query(NODES, { ids: twice.map(({ id }) => id) })).toEqual({ nodes: twice });
  expect(await query(NODES, { ids: [] })).toEqual({ nodes: [] });

  const { __type } = await query(
    graphql(`
      query NodeTypes {
        __type(name: "Node") {
          possibleTypes {
            name
          }
        }
      }
    `),
  );
  // The triage tests refetch these two.
  const elsewhere = ['FieldChange', 'Regression'];
  expect(__type!.possibleTypes!.map((type) => type.name).sort()).toEqual(
    [...Object.keys(ids), ...elsewhere].sort(),
  );
});

test('an id survives a rename and a move', async () => {
  const { suite, ids } = await makeNodes();
  await answer(200, suite.call('PATCH', '/machines/m1', { name: 'm2' }));
  await answer(200, suite.call('PATCH', '/orders/7', { order_position: 3 }));
  expect((await query(NODES, { ids: [ids.Machine, ids.Order] })).nodes).toMatchObject([
    { id: ids.Machine, name: 'm2' },
    { id: ids.Order, rev: '7' },
  ]);
});

test('what is deleted is null, even once its name is used again', async () => {
  const { suite, ids } = await makeNodes();
  await answer(204, suite.call('DELETE', '/machines/m1'));
  await suite.submit(report('7', [{ name: 't', time: [1, 2] }]));
  expect(await typesOf(Object.values(ids))).toEqual(['Suite', null, 'Order', null, 'Test', null]);

  await query(
    graphql(`
      mutation DropSuiteOfNodes($suite: String!) {
        deleteSuite(input: { suite: $suite, confirm: true }) {
          deletedId
        }
      }
    `),
    { suite: suite.name },
  );
  expect(await typesOf(Object.values(ids))).toEqual(Array(6).fill(null));
});

test('a malformed id is null, and spoils no other', async () => {
  const { uuid, ids } = await makeNodes();
  const sample = atob(ids.Sample).replace(/\d+$/, '');
  const encoded = [
    ...Object.keys(ids).flatMap((type) => [`${type}:1`, `${type}:\0`, `${type}:`]),
    ...['Machine', 'Metric', 'ApiKey', 'Node', 'Query', 'constructor'].map((type) => `${type}:${uuid}`),
    ...['2', '-1', '9'.repeat(30)].map((repetition) => sample + repetition),
    `Sample:x${':'.repeat(500_000)}`,
  ];
  const malformed = ['', 'é', '!!!', uuid, ...encoded.map((text) => btoa(text))];
  expect(await typesOf([...malformed, ids.Run])).toEqual([...malformed.map(() => null), 'Run']);
  expect(await query(NODE, { id: '!!!' })).toEqual({ node: null });
});
