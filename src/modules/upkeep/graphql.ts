import { withScope } from '../../api/authorize.js';
import { builder } from '../../api/builder.js';
import { deletedId } from '../../api/node.js';
import { NAME_INPUT } from '../machines/graphql.js';
import { FURTHER_FIELDS_INPUT, VALUE_INPUT } from '../orders/graphql.js';
import { UUID_INPUT } from '../runs/graphql.js';
import { SUITE_INPUT } from '../suites/graphql.js';
import { deleteMachine } from './delete-machine.js';
import { deleteBranch, deleteOrder } from './delete-orders.js';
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
  'deleteOrder',
  {
    description: 'An order to delete.',
    inputFields: (t) => ({
      suite: t.string(SUITE_INPUT),
      value: t.string(VALUE_INPUT),
      fields: t.field(FURTHER_FIELDS_INPUT),
    }),
  },
  {
    description: withScope(
      deleteOrder,
      'Deletes an order. Its runs go to the trash, and field changes that a person has touched move to its neighbours.',
    ),
    resolve: (_root, { input: { suite, value, fields } }, context) =>
      deleteOrder(context, suite, { value, fields }),
  },
  { description: 'What was deleted.', outputFields: (t) => ({ deletedId: t.id(deletedId('Order')) }) },
);

builder.relayMutationField(
  'deleteBranch',
  {
    description: 'A branch to delete.',
    inputFields: (t) => ({
      suite: t.string(SUITE_INPUT),
      name: t.string({ required: true, description: "The branch's name." }),
    }),
  },
  {
    description: withScope(deleteBranch, "Deletes a branch's orders. Their runs go to the trash."),
    resolve: async (_root, { input }, context) => ({
      orders: await deleteBranch(context, input.suite, input.name),
    }),
  },
  {
    description: 'What was deleted.',
    outputFields: (t) => ({
      deletedOrderIds: t.idList({
        description: 'The ids that its orders had.',
        resolve: ({ orders }) => orders.map(deletedId('Order').resolve),
      }),
    }),
  },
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
