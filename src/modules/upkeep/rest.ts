import { builder } from '../../api/builder.js';
import { route } from '../../api/rest/route.js';
import { NO_CONTENT, pathArg, suiteArg } from '../../api/rest/types.js';
import { MACHINE_NAME } from '../machines/rest.js';
import { addressArgs } from '../orders/rest.js';
import { runArgs } from '../runs/rest.js';
import { SUITE_NAME } from '../suites/rest.js';
import { deleteMachine } from './delete-machine.js';
import { deleteBranch, deleteOrder } from './delete-orders.js';
import { deleteRun } from './delete-run.js';
import { deleteSuite } from './delete-suite.js';

builder.mutationFields((t) => ({
  restDeleteSuite: t.field({
    ...route('DELETE /test-suites/:name', {
      service: deleteSuite,
      tag: 'Suites',
      summary: 'Delete a suite and all its data',
      status: 204,
    }),
    type: NO_CONTENT,
    args: {
      name: pathArg(t.arg, SUITE_NAME),
      confirm: t.arg.string({ description: 'Must be `true`, as this cannot be undone.' }),
    },
    resolve: (_root, { name, confirm }, context) =>
      deleteSuite(context, name, confirm?.toLowerCase() === 'true'),
  }),
  restDeleteMachine: t.field({
    ...route('DELETE /:suite/machines/:name', {
      service: deleteMachine,
      tag: 'Machines',
      summary: 'Delete a machine and its field changes',
      details: 'Its runs go to the trash.',
      status: 204,
    }),
    type: NO_CONTENT,
    args: { ...suiteArg(t.arg), name: pathArg(t.arg, MACHINE_NAME) },
    resolve: (_root, { suite, name }, context) => deleteMachine(context, suite, name),
  }),
  restDeleteOrder: t.field({
    ...route('DELETE /:suite/orders/:value', {
      service: deleteOrder,
      tag: 'Orders',
      summary: 'Delete an order',
      details: 'Its runs go to the trash. Field changes that a person has touched move to its neighbours.',
      status: 204,
      refusals: [409],
      otherParameters: 'fields',
    }),
    type: NO_CONTENT,
    args: addressArgs(t.arg),
    resolve: (_root, { suite, ...address }, context) => deleteOrder(context, suite, address),
  }),
  restDeleteBranch: t.field({
    ...route('DELETE /:suite/branches/:name(.+)', {
      service: deleteBranch,
      tag: 'Orders',
      summary: "Delete a branch's orders",
      details: 'Their runs go to the trash.',
      status: 204,
    }),
    type: NO_CONTENT,
    args: { ...suiteArg(t.arg), name: pathArg(t.arg, "The branch's name.") },
    resolve: (_root, { suite, name }, context) => deleteBranch(context, suite, name),
  }),
  restDeleteRun: t.field({
    ...route('DELETE /:suite/runs/:uuid', {
      service: deleteRun,
      tag: 'Runs',
      summary: 'Move a run to the trash',
      status: 204,
    }),
    type: NO_CONTENT,
    args: runArgs(t.arg),
    resolve: (_root, { suite, uuid }, context) => deleteRun(context, suite, uuid),
  }),
}));
