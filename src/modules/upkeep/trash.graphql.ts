import { withScope } from '../../api/authorize.js';
import { builder } from '../../api/builder.js';
import { connectionArgs, connectionOf, toConnection } from '../../api/connection.js';
import { enumOf } from '../../api/enum.js';
import { RunType, UUID_INPUT } from '../runs/graphql.js';
import { SUITE_INPUT, SuiteType } from '../suites/graphql.js';
import { restoreRun } from './restore-run.js';
import { ABOUT_TRASHED_RUN, deleteTrashedRun, listTrash, REMOVAL_REASONS, type TrashedRun } from './trash.js';

const RemovalReason = enumOf('RemovalReason', 'Why a run is in the trash.', REMOVAL_REASONS);

// Its machine and order are plain values, as either may have been deleted.
const TrashedRunType = builder.objectRef<TrashedRun>('TrashedRun').implement({
  description: ABOUT_TRASHED_RUN.type,
  fields: (t) => ({
    uuid: t.exposeString('uuid', { description: 'What identifies it, here and once it is restored.' }),
    machineName: t.exposeString('machine', { description: ABOUT_TRASHED_RUN.machine }),
    orderFields: t.expose('order', { type: 'JSON', description: "Its order's values, by order field." }),
    removedAt: t.expose('removedAt', { type: 'DateTime', description: 'When it was removed.' }),
    removedBy: t.exposeString('removedBy', { nullable: true, description: ABOUT_TRASHED_RUN.removedBy }),
    reason: t.expose('reason', { type: RemovalReason, description: 'Why it was removed.' }),
  }),
});

const TrashedRunConnection = connectionOf<TrashedRun>('TrashedRun', TrashedRunType);

builder.prismaObjectField(SuiteType, 'trash', (t) =>
  t.field({
    type: TrashedRunConnection,
    description: 'Its runs that can be restored, last removed first.',
    args: connectionArgs(t.arg),
    resolve: (suite, args, context) => toConnection(context, args, listTrash(context, suite)),
  }),
);

builder.relayMutationField(
  'restoreRun',
  {
    description: 'A run in the trash to bring back.',
    inputFields: (t) => ({ suite: t.string(SUITE_INPUT), uuid: t.string(UUID_INPUT) }),
  },
  {
    description: withScope(
      restoreRun,
      'Brings a run back beside any that is there now, with its machine and order if those were deleted.',
    ),
    resolve: (_root, { input }, context) => restoreRun(context, input.suite, input.uuid),
  },
  {
    description: 'A restored run.',
    outputFields: (t) => ({
      run: t.field({ type: RunType, description: 'The run.', resolve: (run) => run }),
    }),
  },
);

builder.relayMutationField(
  'deleteTrashedRun',
  {
    description: 'A run in the trash to delete.',
    inputFields: (t) => ({ suite: t.string(SUITE_INPUT), uuid: t.string(UUID_INPUT) }),
  },
  {
    description: withScope(deleteTrashedRun, 'Deletes a run in the trash for good.'),
    resolve: (_root, { input }, context) => deleteTrashedRun(context, input.suite, input.uuid),
  },
  {
    description: 'What was deleted.',
    outputFields: (t) => ({ uuid: t.exposeString('uuid', { description: 'The UUID that the run had.' }) }),
  },
);
