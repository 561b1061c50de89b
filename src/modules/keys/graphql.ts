import { withScope } from '../../api/authorize.js';
import { builder } from '../../api/builder.js';
import { enumOf } from '../../api/enum.js';

import {
  createKey,
  KEY_MEANINGS,
  listKeys,
  revokeKey,
  SCOPE_MEANINGS,
  stateOf,
  suitesOf,
} from './service.js';

export const ScopeEnum = enumOf(
  'Scope',
  'What a key may do. Each scope allows what those before it do.',
  SCOPE_MEANINGS,
);

const ApiKeyType = builder.prismaObject('ApiKey', {
  description: 'A key to the APIs. Its token is shown only when it is made.',
  fields: (t) => ({
    prefix: t.exposeString('prefix', {
      description: "The token's first 8 characters, which identify the key.",
    }),
    name: t.exposeString('name', { description: 'Who or what the key is for.' }),
    scope: t.expose('scope', { type: ScopeEnum, description: 'What the key may do.' }),
    suites: t.stringList({ nullable: true, description: KEY_MEANINGS.suites, resolve: suitesOf }),
    expiresAt: t.expose('expiresAt', {
      type: 'DateTime',
      nullable: true,
      description: KEY_MEANINGS.expiresAt,
    }),
    isActive: t.boolean({ description: KEY_MEANINGS.isActive, resolve: (key) => stateOf(key) === 'active' }),
    createdAt: t.expose('createdAt', { type: 'DateTime', description: 'When the key was made.' }),
    lastUsedAt: t.expose('lastUsedAt', {
      type: 'DateTime',
      nullable: true,
      description: 'When the key was last used, to within a minute; null if never.',
    }),
  }),
});

builder.queryField('apiKeys', (t) =>
  t.field({
    type: [ApiKeyType],
    description: withScope(listKeys, 'Every key, revoked and expired ones too, oldest first.'),
    resolve: (_root, _args, context) => listKeys(context),
  }),
);

builder.relayMutationField(
  'createApiKey',
  {
    description: 'A key to make.',
    inputFields: (t) => ({
      name: t.string({ required: true, description: 'Who or what the key is for.' }),
      scope: t.field({ type: ScopeEnum, required: true, description: 'What the key may do.' }),
      suites: t.stringList({ description: KEY_MEANINGS.newSuites }),
      expiresAt: t.field({ type: 'DateTime', description: KEY_MEANINGS.expiresAt }),
    }),
  },
  {
    description: withScope(createKey, 'Makes a key.'),
    resolve: (_root, { input }, context) => createKey(context, input),
  },
  {
    description: 'A new key and its token.',
    outputFields: (t) => ({
      apiKey: t.expose('key', { type: ApiKeyType, description: 'The new key.' }),
      token: t.exposeString('token', { description: 'The bearer token. It is shown only here.' }),
    }),
  },
);

builder.relayMutationField(
  'revokeApiKey',
  {
    description: 'A key to revoke.',
    inputFields: (t) => ({ prefix: t.string({ required: true, description: "The key's prefix." }) }),
  },
  {
    description: withScope(revokeKey, 'Stops a key from working, at once. It stays listed.'),
    resolve: (_root, { input }, context) => revokeKey(context, input.prefix),
  },
  {
    description: 'A revoked key.',
    outputFields: (t) => ({
      apiKey: t.field({ type: ApiKeyType, description: 'The key.', resolve: (key) => key }),
    }),
  },
);
