import { builder } from '../../api/builder.js';
import { pageArgs, pageOf, toPage } from '../../api/rest/page.js';
import { route } from '../../api/rest/route.js';
import { restInput, restObject, suiteArg } from '../../api/rest/types.js';
import { getSuite } from '../suites/service.js';
import { ABOUT, baseOf, type Branch, headOf, lastRunOf, listBranches, moveOrder } from './branches.js';
import { addressArgs, OrderDetail } from './rest.js';

const tag = 'Orders';

const RestBranch = restObject<Branch>('Branch', ABOUT.branch, (t) => ({
  name: t.exposeString('name'),
  head: t.string({
    description: `${ABOUT.head} It is given by its value, as is \`base\`.`,
    resolve: async (branch, _args, context) => (await headOf(context, branch)).value,
  }),
  base: t.string({
    nullable: true,
    description: ABOUT.base,
    resolve: async (branch, _args, context) => (await baseOf(context, branch))?.value,
  }),
  last_run_at: t.field({
    type: 'DateTime',
    nullable: true,
    description: ABOUT.lastRunAt,
    resolve: (branch, _args, context) => lastRunOf(context, branch),
  }),
}));

const BranchPage = pageOf('Branch', RestBranch);

const MoveBody = restInput(
  'OrderMove',
  'Where an order belongs.',
  (t) => ({ branch: t.string({ description: `${ABOUT.target} It cannot be left out.` }) }),
  { branch: 'experiment' },
);

builder.queryField('restListBranches', (t) =>
  t.field({
    ...route('GET /:suite/branches', { service: listBranches, tag, summary: 'List branches, by name' }),
    type: BranchPage,
    args: { ...suiteArg(t.arg), ...pageArgs(t.arg) },
    resolve: async (_root, args, context) =>
      toPage(context, args, listBranches(context, await getSuite(context, args.suite))),
  }),
);

builder.mutationField('restMoveOrder', (t) =>
  t.field({
    ...route('POST /:suite/orders/:value/move', {
      service: moveOrder,
      tag,
      summary: ABOUT.move,
      details: 'Change detection then looks again.',
      refusals: [409],
      otherParameters: 'fields',
    }),
    type: OrderDetail,
    args: { ...addressArgs(t.arg), body: t.arg({ type: MoveBody, required: true }) },
    resolve: (_root, { suite, body, ...address }, context) => moveOrder(context, suite, address, body.branch),
  }),
);
