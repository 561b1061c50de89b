import { expect, test } from '@jest/globals';
import { graphql } from '../../generated/gql.js';
import { graphqlResult, query } from '../../support/client.js';
import { failure, namesIn } from '../../support/graphql.js';
import { makeSuite, report } from '../../support/suite.js';

const MACHINE = graphql(`
  query Machine($suite: String!, $name: String!) {
    suite(name: $suite) {
      machine(name: $name) {
        id
        name
        info
        suite {
          name
        }
      }
      runs {
        totalCount
      }
    }
  }
`);

const MACHINES = graphql(`
  query Machines($suite: String!, $nameContains: String, $namePrefix: String) {
    suite(name: $suite) {
      machines(nameContains: $nameContains, namePrefix: $namePrefix) {
        totalCount
        nodes {
          name
        }
      }
    }
  }
`);

const CREATE = graphql(`
  mutation CreateMachine($input: CreateMachineInput!) {
    createMachine(input: $input) {
      machine {
        name
        info
      }
    }
  }
`);

const UPDATE = graphql(`
  mutation UpdateMachine($input: UpdateMachineInput!) {
    updateMachine(input: $input) {
      machine {
        name
        info
      }
    }
  }
`);

const DELETE = graphql(`
  mutation DeleteMachine($input: DeleteMachineInput!) {
    deleteMachine(input: $input) {
      deletedId
    }
  }
`);

test('a created machine is found by its name', async () => {
  const { name: suite } = await makeSuite();
  const machine = { name: 'arm/3 é', info: { os: 'linux' } };
  expect(await query(CREATE, { input: { suite, ...machine } })).toEqual({ createMachine: { machine } });
  expect((await query(MACHINE, { suite, name: machine.name })).suite!.machine).toMatchObject({
    ...machine,
    suite: { name: suite },
  });
  expect((await query(MACHINE, { suite, name: 'arm' })).suite!.machine).toBeNull();
});

test('createMachine refuses what it cannot store', async () => {
  const { name: suite } = await makeSuite();
  const create = (input: object) => graphqlResult(CREATE, { input: { suite, name: 'm1', ...input } });
  await failure('NOT_FOUND', create({ suite: 'nowhere' }), 'nowhere');
  await failure('VALIDATION_ERROR', create({ name: '' }), 'name');
  await failure('VALIDATION_ERROR', create({ name: 'x'.repeat(257) }), '256');
  await failure('VALIDATION_ERROR', create({ info: { cores: 4 } }), 'cores');
  await failure('VALIDATION_ERROR', create({ info: ['linux'] }), 'info');
  expect((await create({})).errors).toBeUndefined();
  await failure('CONFLICT', create({}), 'm1');
});

test('machines are listed by code point, and filtered by plain text', async () => {
  const { name: suite } = await makeSuite();
  for (const name of ['b_1', 'a%', 'Z', 'bx1']) await query(CREATE, { input: { suite, name } });
  for (const [filter, names] of [
    [{}, ['Z', 'a%', 'b_1', 'bx1']],
    [{ nameContains: '', namePrefix: null }, ['Z', 'a%', 'b_1', 'bx1']],
    [{ nameContains: '%' }, ['a%']],
    [{ namePrefix: 'b_' }, ['b_1']],
    [{ namePrefix: 'b', nameContains: 'x' }, ['bx1']],
    [{ namePrefix: '1' }, []],
  ] as const) {
    const { machines } = (await query(MACHINES, { suite, ...filter })).suite!;
    expect([namesIn(machines), machines.totalCount]).toEqual([names, names.length]);
  }
});

test('updateMachine merges info and renames', async () => {
  const { name: suite } = await makeSuite();
  await query(CREATE, { input: { suite, name: 'm1', info: { a: '1', b: '2' } } });
  await query(CREATE, { input: { suite, name: 'taken' } });
  const update = (input: object) => graphqlResult(UPDATE, { input: { suite, name: 'm1', ...input } });
  const updated = async (input: object) => (await update(input)).data!.updateMachine.machine;

  const info = { b: '2', c: '3' };
  expect(await updated({ info: { a: null, c: '3' } })).toEqual({ name: 'm1', info });
  expect(await updated({ info: null, newName: null })).toEqual({ name: 'm1', info });
  await failure('CONFLICT', update({ newName: 'taken' }), 'taken');
  expect(await updated({ newName: 'm2' })).toEqual({ name: 'm2', info });
  await failure('NOT_FOUND', update({}), 'm1');
});

test('deleteMachine takes its runs, and no others', async () => {
  const { name: suite, submit } = await makeSuite();
  for (const machine of ['m1', 'm2']) await submit(report('1', undefined, { machine }));
  const input = { suite, name: 'm1' };
  const { id } = (await query(MACHINE, input)).suite!.machine!;

  expect(await query(DELETE, { input })).toEqual({ deleteMachine: { deletedId: id } });
  expect(await query(MACHINE, input)).toEqual({ suite: { machine: null, runs: { totalCount: 1 } } });
  await failure('NOT_FOUND', graphqlResult(DELETE, { input }), 'm1');
});
