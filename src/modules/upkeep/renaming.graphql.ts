import { withScope } from '../../api/authorize.js';
import { builder } from '../../api/builder.js';
import { deletedId } from '../../api/node.js';
import { MachineType, NAME_INPUT } from '../machines/graphql.js';
import { SUITE_INPUT } from '../suites/graphql.js';
import { TEST_NAME_INPUT, TestType } from '../tests/graphql.js';
import { ABOUT_MERGE, mergeMachines } from './merge-machines.js';
import { ABOUT_TEST_CHANGES, updateTest } from './update-test.js';

builder.relayMutationField(
  'updateTest',
  {
    description: 'A test and what to change in it.',
    inputFields: (t) => ({
      suite: t.string(SUITE_INPUT),
      name: t.string(TEST_NAME_INPUT),
      newName: t.string({ description: ABOUT_TEST_CHANGES.name }),
      isArchived: t.boolean({ description: ABOUT_TEST_CHANGES.archived }),
      dropAliases: t.stringList({ description: ABOUT_TEST_CHANGES.dropAliases }),
    }),
  },
  {
    description: withScope(updateTest, 'Renames or archives a test.'),
    resolve: (_root, { input }, context) =>
      updateTest(context, input.suite, input.name, { ...input, name: input.newName }),
  },
  {
    description: 'A changed test.',
    outputFields: (t) => ({
      test: t.field({ type: TestType, description: 'The test.', resolve: ({ test }) => test }),
      deletedId: t.id({
        nullable: true,
        description: 'The id that the renamed test had, if it has joined another; otherwise null.',
        resolve: ({ gone }) => gone && deletedId('Test').resolve(gone),
      }),
    }),
  },
);

builder.relayMutationField(
  'mergeMachines',
  {
    description: 'A machine, and another to merge into it.',
    inputFields: (t) => ({
      suite: t.string(SUITE_INPUT),
      name: t.string(NAME_INPUT),
      source: t.string({ required: true, description: ABOUT_MERGE.source }),
    }),
  },
  {
    description: withScope(mergeMachines, `Moves another machine's runs into one. ${ABOUT_MERGE.effect}`),
    resolve: (_root, { input }, context) => mergeMachines(context, input.suite, input.name, input.source),
  },
  {
    description: 'Merged machines.',
    outputFields: (t) => ({
      machine: t.field({
        type: MachineType,
        description: 'The machine that has all the runs now.',
        resolve: ({ machine }) => machine,
      }),
      deletedId: t.id({
        description: 'The id that the other machine had.',
        resolve: ({ gone }) => deletedId('Machine').resolve(gone),
      }),
    }),
  },
);
