import { expect, test } from '@jest/globals';
import { graphql } from '../../generated/gql.js';
import { graphqlResult, query } from '../../support/client.js';
import { failure, namesIn } from '../../support/graphql.js';
import { makeSuite, report, unique } from '../../support/suite.js';

const SUITE = graphql(`
  query SuiteInFull($name: String!) {
    suite(name: $name) {
      id
      name
      definition
      metrics {
        name
        type
        displayName
        unit
        unitAbbrev
        biggerIsBetter
        ignoreSameHash
        aliases
        statusField
        minChange
        detect
      }
      orderFields {
        name
      }
      runFields {
        name
        displayName
      }
      machineFields {
        name
      }
    }
  }
`);

const CREATE = graphql(`
  mutation CreateSuite($definition: JSON!) {
    createSuite(input: { definition: $definition }) {
      suite {
        name
      }
    }
  }
`);

const UPDATE = graphql(`
  mutation UpdateSuite($suite: String!, $definition: JSON!) {
    updateSuite(input: { suite: $suite, definition: $definition }) {
      suite {
        metrics {
          name
        }
      }
    }
  }
`);

const DELETE = graphql(`
  mutation DeleteSuite($suite: String!, $confirm: Boolean!) {
    deleteSuite(input: { suite: $suite, confirm: $confirm }) {
      deletedId
    }
  }
`);

const SPEED = {
  name: 'speed',
  display_name: 'Speed',
  unit: 'requests a second',
  unit_abbrev: 'r/s',
  bigger_is_better: true,
  aliases: ['rate'],
  min_change: 0.25,
  detect: false,
};

const newDefinition = () => ({
  format_version: '2',
  name: unique('s'),
  metrics: [SPEED, { name: 'speed_status', type: 'Status' }, { name: 'hash', type: 'Hash' }],
  run_fields: [
    { name: 'note', display_name: 'Note' },
    { name: 'rev', order: true },
  ],
  machine_fields: [{ name: 'os' }],
});

test('a created suite shows its definition, which can be used again', async () => {
  const definition = newDefinition();
  const { name } = definition;
  expect(await query(CREATE, { definition })).toEqual({ createSuite: { suite: { name } } });

  const suite = (await query(SUITE, { name })).suite!;
  expect(suite.metrics[0]).toEqual({
    name: 'speed',
    type: 'REAL',
    displayName: 'Speed',
    unit: 'requests a second',
    unitAbbrev: 'r/s',
    biggerIsBetter: true,
    ignoreSameHash: false,
    aliases: ['rate'],
    statusField: 'speed_status',
    minChange: 0.25,
    detect: false,
  });
  expect(suite).toMatchObject({
    metrics: [{}, { type: 'STATUS', unit: null }, { type: 'HASH', statusField: null }],
    orderFields: [{ name: 'rev' }],
    runFields: [{ name: 'note', displayName: 'Note' }, { name: 'rev' }],
    machineFields: [{ name: 'os' }],
  });

  const copy = { ...(suite.definition as object), name: unique('s') };
  await query(CREATE, { definition: copy });
  expect((await query(SUITE, { name: copy.name })).suite!.definition).toEqual(copy);
});

test('an unknown suite is null', async () => {
  expect(await query(SUITE, { name: 'no such suite' })).toEqual({ suite: null });
});

test('suites are listed by code point', async () => {
  const stem = unique('s');
  for (const end of ['b', 'B', 'a']) await makeSuite({ name: stem + end });
  const { suites } = await query(
    graphql(`
      query AllSuites {
        suites(first: 10000) {
          nodes {
            name
          }
        }
      }
    `),
  );
  expect(namesIn(suites).filter((name) => name.startsWith(stem))).toEqual([
    `${stem}B`,
    `${stem}a`,
    `${stem}b`,
  ]);
});

test('createSuite refuses a taken name and a bad definition', async () => {
  const create = (changes: object) =>
    graphqlResult(CREATE, { definition: { ...newDefinition(), ...changes } });
  await failure('CONFLICT', create({ name: 'nts' }), 'nts');
  await failure('VALIDATION_ERROR', create({ name: 'admin' }), 'admin');
  await failure('VALIDATION_ERROR', create({ run_fields: [{ name: 'rev' }] }), 'order');
  await failure('VALIDATION_ERROR', create({ colour: 'red' }), 'colour');
  await failure('VALIDATION_ERROR', graphqlResult(CREATE, { definition: [] }));
});

test('updateSuite adds and drops metrics, but none that holds data', async () => {
  const { name, definition, submit } = await makeSuite();
  await submit(report('1'));
  const update = (changes: object, suite = name) =>
    graphqlResult(UPDATE, { suite, definition: { ...definition, ...changes } });

  const metrics = [{ name: 'heat' }, { name: 'time' }];
  expect(await update({ metrics })).toEqual({ data: { updateSuite: { suite: { metrics } } } });
  await failure('CONFLICT', update({ metrics: [{ name: 'heat' }] }), 'time');
  await failure('VALIDATION_ERROR', update({ name: 'other' }), 'renamed');
  await failure('NOT_FOUND', update({}, 'nowhere'), 'nowhere');
});

test('deleteSuite needs confirming', async () => {
  const { name, submit } = await makeSuite();
  await submit(report('1'));
  await failure('VALIDATION_ERROR', graphqlResult(DELETE, { suite: name, confirm: false }), 'confirm');

  const { id } = (await query(SUITE, { name })).suite!;
  expect(await query(DELETE, { suite: name, confirm: true })).toEqual({ deleteSuite: { deletedId: id } });
  expect(await query(SUITE, { name })).toEqual({ suite: null });
  await failure('NOT_FOUND', graphqlResult(DELETE, { suite: name, confirm: true }), name);
});
