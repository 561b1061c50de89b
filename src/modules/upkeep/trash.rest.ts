import { builder } from '../../api/builder.js';
import { pageArgs, pageOf, toPage } from '../../api/rest/page.js';
import { route } from '../../api/rest/route.js';
import { NO_CONTENT, restEnum, restObject, suiteArg, TextMap } from '../../api/rest/types.js';
import { ORDER_FIELDS } from '../orders/rest.js';
import { RestRun, runArgs } from '../runs/rest.js';
import { getSuite } from '../suites/service.js';
import { restoreRun } from './restore-run.js';
import { ABOUT_TRASHED_RUN, deleteTrashedRun, listTrash, REMOVAL_REASONS, type TrashedRun } from './trash.js';

const tag = 'Trash';

const RemovalReason = restEnum('RemovalReason', REMOVAL_REASONS);

const RestTrashedRun = restObject<TrashedRun>('TrashedRun', ABOUT_TRASHED_RUN.type, (t) => ({
  uuid: t.exposeString('uuid'),
  machine: t.exposeString('machine', { description: ABOUT_TRASHED_RUN.machine }),
  order: t.expose('order', { type: TextMap, description: ORDER_FIELDS }),
  removed_at: t.expose('removedAt', { type: 'DateTime' }),
  removed_by: t.exposeString('removedBy', { nullable: true, description: ABOUT_TRASHED_RUN.removedBy }),
  reason: t.expose('reason', { type: RemovalReason }),
}));

const TrashedRunPage = pageOf('TrashedRun', RestTrashedRun);

builder.queryFields((t) => ({
  restListTrash: t.field({
    ...route('GET /:suite/trash', {
      service: listTrash,
      tag,
      summary: 'List the runs in the trash, last removed first',
    }),
    type: TrashedRunPage,
    args: { ...suiteArg(t.arg), ...pageArgs(t.arg) },
    resolve: async (_root, args, context) =>
      toPage(context, args, listTrash(context, await getSuite(context, args.suite))),
  }),
}));

builder.mutationFields((t) => ({
  restRestoreRun: t.field({
    ...route('POST /:suite/trash/:uuid/restore', {
      service: restoreRun,
      tag,
      summary: 'Bring a run back from the trash',
      details: 'It goes beside any run that is there now. A deleted machine or order comes back with it.',
      refusals: [409],
    }),
    type: RestRun,
    args: runArgs(t.arg),
    resolve: (_root, { suite, uuid }, context) => restoreRun(context, suite, uuid),
  }),
  restDeleteTrashedRun: t.field({
    ...route('DELETE /:suite/trash/:uuid', {
      service: deleteTrashedRun,
      tag,
      summary: 'Delete a run in the trash for good',
      status: 204,
    }),
    type: NO_CONTENT,
    args: runArgs(t.arg),
    resolve: (_root, { suite, uuid }, context) => deleteTrashedRun(context, suite, uuid),
  }),
}));
