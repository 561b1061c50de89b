import { withScope } from '../../api/authorize.js';
import { SLOW } from '../../api/budget/cost.js';
import { builder } from '../../api/builder.js';
import { connectionArgs, connectionOf, toConnection } from '../../api/connection.js';
import { SUITE_INPUT, SuiteType } from '../suites/graphql.js';
import {
  ABOUT,
  baseOf,
  type Branch,
  findBranch,
  headOf,
  lastRunOf,
  listBranches,
  moveOrder,
} from './branches.js';
import { FURTHER_FIELDS_INPUT, OrderType, VALUE_INPUT } from './graphql.js';

const BranchType = builder.objectRef<Branch>('Branch').implement({
  description: ABOUT.branch,
  fields: (t) => ({
    name: t.exposeString('name', { description: 'Its name, which is `OWNER:NAME` for a fork.' }),
    head: t.field({
      ...SLOW,
      type: OrderType,
      description: ABOUT.head,
      resolve: (branch, _args, context) => headOf(context, branch),
    }),
    base: t.field({
      ...SLOW,
      type: OrderType,
      nullable: true,
      description: ABOUT.base,
      resolve: (branch, _args, context) => baseOf(context, branch),
    }),
    lastRunAt: t.field({
      ...SLOW,
      type: 'DateTime',
      nullable: true,
      description: ABOUT.lastRunAt,
      resolve: (branch, _args, context) => lastRunOf(context, branch),
    }),
  }),
});

const BranchConnection = connectionOf<Branch>('Branch', BranchType);

builder.prismaObjectFields(SuiteType, (t) => ({
  branches: t.field({
    type: BranchConnection,
    description: 'The branches that have orders, by name.',
    args: connectionArgs(t.arg),
    resolve: (suite, args, context) => toConnection(context, args, listBranches(context, suite)),
  }),
  branch: t.field({
    type: BranchType,
    nullable: true,
    description: 'The branch with this name, or null.',
    args: { name: t.arg.string({ required: true, description: "The branch's name." }) },
    resolve: (suite, { name }, context) => findBranch(context, suite, name),
  }),
}));

builder.relayMutationField(
  'moveOrder',
  {
    description: 'An order and where it belongs.',
    inputFields: (t) => ({
      suite: t.string(SUITE_INPUT),
      value: t.string(VALUE_INPUT),
      fields: t.field(FURTHER_FIELDS_INPUT),
      branch: t.string({ description: `${ABOUT.target} It cannot be left out.` }),
    }),
  },
  {
    description: withScope(moveOrder, `${ABOUT.move}.`),
    resolve: (_root, { input: { suite, value, fields, branch } }, context) =>
      moveOrder(context, suite, { value, fields }, branch),
  },
  {
    description: 'A moved order.',
    outputFields: (t) => ({
      order: t.field({ type: OrderType, description: 'The order.', resolve: (order) => order }),
    }),
  },
);
