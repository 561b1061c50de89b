// Most of these are places where graphql-jit, left to itself, departs from the specification.
import { describe, expect, test } from '@jest/globals';
import { graphql } from '../../generated/gql.js';
import { graphqlResult, query } from '../../support/client.js';
import { failure } from '../../support/graphql.js';
import { makeSuite, report } from '../../support/suite.js';

describe('mutations', () => {
  test('run in turn, and each sees what the last one left', async () => {
    const { name: suite, definition } = await makeSuite();
    const document = graphql(`
      mutation InTurn($suite: String!, $first: JSON!, $second: JSON!, $definition: JSON!) {
        a: submitRun(input: { suite: $suite, report: $first }) {
          run {
            ...StateOfRun
          }
        }
        b: updateMachine(input: { suite: $suite, name: "m1", newName: "m2" }) {
          machine {
            name
          }
        }
        c: updateSuite(input: { suite: $suite, definition: $definition }) {
          suite {
            name
          }
        }
        d: submitRun(input: { suite: $suite, report: $second }) {
          run {
            ...StateOfRun
          }
        }
      }
      fragment StateOfRun on Run {
        suite {
          runs {
            totalCount
            nodes {
              machine {
                name
              }
              order {
                ordinal
              }
              samples {
                nodes {
                  metrics
                }
              }
            }
          }
        }
      }
    `);
    const { a, d } = await query(document, {
      suite,
      first: report('2'),
      second: report('1', [{ name: 't', heat: 5 }]),
      definition: { ...definition, metrics: [...definition.metrics, { name: 'heat' }] },
    });
    const run = (name: string, ordinal: number, metrics: object) => ({
      machine: { name },
      order: { ordinal },
      samples: { nodes: [{ metrics }] },
    });
    expect(a.run.suite.runs).toEqual({ totalCount: 1, nodes: [run('m1', 0, { time: 1 })] });
    expect(d.run.suite.runs).toEqual({
      totalCount: 2,
      nodes: [run('m2', 1, { time: 1 }), run('m1', 0, { heat: 5 })],
    });
  });

  test('stop at the first that fails, and those before it stay done', async () => {
    const { name: suite, get } = await makeSuite();
    const document = graphql(`
      mutation StopsAtFailure($suite: String!) {
        a: createMachine(input: { suite: $suite, name: "before" }) {
          __typename
        }
        b: deleteMachine(input: { suite: $suite, name: "unknown" }) {
          __typename
        }
        c: createMachine(input: { suite: $suite, name: "after" }) {
          __typename
        }
      }
    `);
    expect(await failure('NOT_FOUND', graphqlResult(document, { suite }))).toMatchObject({ path: ['b'] });
    expect((await get('/machines')).items).toMatchObject([{ name: 'before' }]);
  });
});

describe('a JSON literal', () => {
  test('takes variables, leaves out those with no value, and keeps the spelling of numbers', async () => {
    const { name: suite } = await makeSuite();
    const document = graphql(`
      mutation LiteralOrder($suite: String!, $author: String, $absent: String) {
        createOrder(
          input: {
            suite: $suite
            fields: { rev: 1.10 }
            metadata: { author: $author, absent: $absent, list: [$author, $absent, true] }
          }
        ) {
          order {
            value
            metadata
          }
        }
      }
    `);
    expect((await query(document, { suite, author: 'ada' })).createOrder.order).toEqual({
      value: '1.10',
      metadata: { author: 'ada', list: '["ada",null,true]' },
    });
  });

  test('takes variables in a query too', async () => {
    const run_fields = ['rev', 'build'].map((name) => ({ name, order: true }));
    const { name: suite, submit } = await makeSuite({ run_fields });
    for (const build of ['1', '2']) await submit(report('7', undefined, { run: { build } }));
    const document = graphql(`
      query LiteralFields($suite: String!, $build: String!) {
        suite(name: $suite) {
          order(value: "7", fields: { build: $build }) {
            ordinal
          }
        }
      }
    `);
    expect(await query(document, { suite, build: '2' })).toEqual({ suite: { order: { ordinal: 1 } } });
  });

  test('nests no deeper than a body may', async () => {
    const deep = '['.repeat(33) + ']'.repeat(33);
    const document = `{ suite(name: "nts") { order(value: "1", fields: ${deep}) { id } } }`;
    await failure('VALIDATION_ERROR', graphqlResult(document), '32');
  });
});

test("a string is only text, even one of graphql-jit's markers", async () => {
  const { name: suite, submit } = await makeSuite();
  const name = '__MAGIC_DATE__33a9e76d_02e0_4128_8e92_3530ad3da74d0';
  await submit(report('1', [{ name, time: 1 }]));
  expect(await query(`{ suite(name: "${suite}") { test(name: "${name}") { name } } }`)).toEqual({
    suite: { test: { name } },
  });
});

test('a directive on one use of a fragment leaves the others alone', async () => {
  const document = graphql(`
    query Directives($on: Boolean!) {
      a: suite(name: "nts") {
        ...SuiteName @include(if: $on)
      }
      b: suite(name: "nts") {
        ...SuiteName @skip(if: $on)
      }
      c: suite(name: "nts") {
        ...SuiteName
      }
    }
    fragment SuiteName on Suite {
      name
    }
  `);
  const named = { name: 'nts' };
  expect(await query(document, { on: true })).toEqual({ a: named, b: {}, c: named });
  expect(await query(document, { on: false })).toEqual({ a: {}, b: named, c: named });
});

test('a required variable takes its default', async () => {
  const document = graphql(`
    query WithDefault($name: String! = "nts") {
      suite(name: $name) {
        name
      }
    }
  `);
  expect(await query(document)).toEqual({ suite: { name: 'nts' } });
});

test('a list takes variables', async () => {
  const { name: suite, submit } = await makeSuite();
  await submit(
    report(
      '1',
      ['a', 'b', 'c'].map((name, time) => ({ name, time })),
    ),
  );
  const document = graphql(`
    query VariableInList($suite: String!, $test: String!) {
      suite(name: $suite) {
        points(metric: "time", tests: ["a", $test], sort: TEST_DESC) {
          nodes {
            value
          }
        }
      }
    }
  `);
  expect((await query(document, { suite, test: 'c' })).suite!.points.nodes).toEqual([
    { value: 2 },
    { value: 0 },
  ]);
});

test('aliases and variables may have any name', async () => {
  const { name, submit } = await makeSuite();
  const uuid = await submit(report('1'));
  for (const alias of ['a_b', 'constructor', '__proto__']) {
    const document = `query ($${alias}: Int) {
      suite(name: "${name}") {
        ${alias}: run(uuid: "${uuid}") { order { value } samples(first: $${alias}) { totalCount } }
        a: run(uuid: "${uuid}") { b: machine { name } }
      }
    }`;
    expect(Object.entries((await query(document)).suite)).toEqual([
      [alias, { order: { value: '1' }, samples: { totalCount: 1 } }],
      ['a', { b: { name: 'm1' } }],
    ]);
  }
});
