import { withScope } from '../../api/authorize.js';
import { builder } from '../../api/builder.js';
import { deletedId } from '../../api/node.js';
import { NAME_INPUT } from '../machines/graphql.js';
import { UUID_INPUT } from '../runs/graphql.js';
import { SUITE_INPUT } from '../suites/graphql.js';
import { deleteMachine } from './delete-machine.js';
import { deleteRun } from './delete-run.js';
import { deleteSuite } from './delete-suite.js';

builder.relayMutationField(
  'deleteSuite',
  {
    description: 'A suite to delete.',
    inputFields: (t) => ({
      suite: t.string(SUITE_INPUT),
      confirm: t.boolean({ required: true, description: 'Must be true, as this cannot be undone.' }),
    }),
  },
  {
    description: withScope(deleteSuite, 'Deletes a suite and all its data.'),
    resolve: (_root, { input }, context) => deleteSuite(context, input.suite, input.confirm),
  },
  { description: 'What was deleted.', outputFields: (t) => ({ deletedId: t.id(deletedId('Suite')) }) },
);

builder.relayMutationField(
  'deleteMachine',
  {
    description: 'A machine to delete.',
    inputFields: (t) => ({ suite: t.string(SUITE_INPUT), name: t.string(NAME_INPUT) }),
  },
  {
    description: withScope(
      deleteMachine,
      'Deletes a machine and its field changes. Its runs go to the trash.',
    ),
    resolve: (_root, { input }, context) => deleteMachine(context, input.suite, input.name),
  },
  { description: 'What was deleted.', outputFields: (t) => ({ deletedId: t.id(deletedId('Machine')) }) },
);

builder.relayMutationField(
  'deleteRun',
  {
    description: 'A run to delete.',
    inputFields: (t) => ({ suite: t.string(SUITE_INPUT), uuid: t.string(UUID_INPUT) }),
  },
  {
    description: withScope(deleteRun, 'Moves a run to the trash.'),
    resolve: (_root, { input }, context) => deleteRun(context, input.suite, input.uuid),
  },
  { description: 'What was deleted.', outputFields: (t) => ({ deletedId: t.id(deletedId('Run')) }) },
);
