import { builder } from '../../api/builder.js';
import { listOf } from '../../api/rest/page.js';
import { route } from '../../api/rest/route.js';
import { NO_CONTENT, pathArg, restEnum, restInput, restObject } from '../../api/rest/types.js';
import {
  type ApiKey,
  createKey,
  KEY_MEANINGS,
  listKeys,
  type NewKey,
  revokeKey,
  SCOPE_MEANINGS,
  stateOf,
  suitesOf,
} from './service.js';

const tag = 'Keys';
const PREFIX_MEANING = "The token's first 8 characters, which identify the key.";

const RestScope = restEnum('Scope', SCOPE_MEANINGS);

const RestKey = restObject<ApiKey>('ApiKey', 'A key to the APIs.', (t) => ({
  prefix: t.exposeString('prefix', { description: PREFIX_MEANING }),
  name: t.exposeString('name', { description: 'Who or what the key is for.' }),
  scope: t.expose('scope', { type: RestScope }),
  suites: t.stringList({ nullable: true, description: KEY_MEANINGS.suites, resolve: suitesOf }),
  expires_at: t.expose('expiresAt', {
    type: 'DateTime',
    nullable: true,
    description: KEY_MEANINGS.expiresAt,
  }),
  created_at: t.expose('createdAt', { type: 'DateTime' }),
  last_used_at: t.expose('lastUsedAt', {
    type: 'DateTime',
    nullable: true,
    description: 'To within a minute; null if never.',
  }),
  is_active: t.boolean({ description: KEY_MEANINGS.isActive, resolve: (key) => stateOf(key) === 'active' }),
}));

const RestNewKey = restObject<NewKey>('NewApiKey', 'A key that was just made.', (t) => ({
  key: t.exposeString('token', { description: 'The bearer token. It is shown only here.' }),
  prefix: t.string({ description: PREFIX_MEANING, resolve: ({ key }) => key.prefix }),
  scope: t.field({ type: RestScope, resolve: ({ key }) => key.scope }),
  suites: t.stringList({
    nullable: true,
    description: KEY_MEANINGS.suites,
    resolve: ({ key }) => suitesOf(key),
  }),
  expires_at: t.field({
    type: 'DateTime',
    nullable: true,
    description: KEY_MEANINGS.expiresAt,
    resolve: ({ key }) => key.expiresAt,
  }),
}));

const KeyList = listOf('ApiKey', RestKey);

const KeyBody = restInput(
  'ApiKeyBody',
  'A key to make.',
  (t) => ({
    name: t.string({ required: true, description: 'Who or what the key is for.' }),
    scope: t.field({ type: RestScope, required: true }),
    suites: t.stringList({ description: KEY_MEANINGS.newSuites }),
    expires_at: t.field({ type: 'DateTime', description: KEY_MEANINGS.expiresAt }),
  }),
  { name: 'nightly CI', scope: 'submit' },
);

builder.queryField('restListApiKeys', (t) =>
  t.field({
    ...route('GET /admin/api-keys', {
      service: listKeys,
      tag,
      summary: 'List the keys, revoked and expired ones too',
    }),
    type: KeyList,
    resolve: (_root, _args, context) => listKeys(context),
  }),
);

builder.mutationFields((t) => ({
  restCreateApiKey: t.field({
    ...route('POST /admin/api-keys', { service: createKey, tag, summary: 'Make a key', status: 201 }),
    type: RestNewKey,
    args: { body: t.arg({ type: KeyBody, required: true }) },
    resolve: (_root, { body }, context) => createKey(context, { ...body, expiresAt: body.expires_at }),
  }),
  restRevokeApiKey: t.field({
    ...route('DELETE /admin/api-keys/:prefix', {
      service: revokeKey,
      tag,
      summary: 'Revoke a key',
      details: 'It stops working at once, and stays listed.',
      status: 204,
    }),
    type: NO_CONTENT,
    args: { prefix: pathArg(t.arg, PREFIX_MEANING) },
    resolve: (_root, { prefix }, context) => revokeKey(context, prefix),
  }),
}));
