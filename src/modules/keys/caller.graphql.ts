import { withScope } from '../../api/authorize.js';
import { builder } from '../../api/builder.js';
import type { Caller } from '../../api/context.js';
import { ScopeEnum } from './graphql.js';
import { getCaller } from './service.js';

const CallerType = builder.objectRef<Caller>('Caller').implement({
  description: 'Whoever sent this request.',
  fields: (t) => ({
    keyName: t.exposeString('keyName', {
      nullable: true,
      description: "The key's name; null without a key.",
    }),
    scope: t.field({
      type: ScopeEnum,
      description: 'What it may do.',
      resolve: ({ scope }) => scope ?? 'read',
    }),
    suites: t.exposeStringList('ownSuites', {
      nullable: true,
      description: 'The names of the suites that the key is limited to; null for all suites.',
    }),
  }),
});

builder.queryField('caller', (t) =>
  t.field({
    type: CallerType,
    description: withScope(getCaller, "What this request's key may do."),
    resolve: (_root, _args, context) => getCaller(context),
  }),
);
