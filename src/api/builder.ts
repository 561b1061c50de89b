import SchemaBuilder, { type ArgumentRef } from '@pothos/core';
import PrismaPlugin from '@pothos/plugin-prisma';
import RelayPlugin from '@pothos/plugin-relay';
import SubGraphPlugin from '@pothos/plugin-sub-graph';
import type PrismaTypes from '../db/generated/pothos.js';
import { getDatamodel } from '../db/generated/pothos.js';
import { SLOW } from './budget/cost.js';
import type { Context } from './context.js';

interface Types {
  Context: Context;
  PrismaTypes: PrismaTypes;
  SubGraphs: 'graphql' | 'rest';
  DefaultFieldNullability: false;
  DefaultEdgesNullability: false;
  DefaultNodeNullability: false;
  Scalars: {
    /** Services read the times that come in, so that both APIs refuse a bad one alike. */
    DateTime: { Input: string; Output: Date };
    Address: { Input: never; Output: number | string };
    JSON: { Input: unknown; Output: unknown };
    MetricValue: { Input: never; Output: number | string };
  };
}

export type SchemaTypes = PothosSchemaTypes.ExtendDefaultTypes<Types>;
export type ArgBuilder = PothosSchemaTypes.QueryFieldBuilder<SchemaTypes, unknown>['arg'];

/** Arguments that several fields share. */
export type Args<Name extends string, Value> = Record<Name, ArgumentRef<SchemaTypes, Value>>;
export type OptionalArgs<Name extends string, Value = string> = Args<Name, Value | null | undefined>;

/** Types and fields are served at /graphql unless they have one of these. */
export const REST_ONLY = { subGraphs: ['rest' as const] };
export const BOTH_APIS = { subGraphs: ['graphql' as const, 'rest' as const] };

export const builder = new SchemaBuilder<Types>({
  plugins: [RelayPlugin, PrismaPlugin, SubGraphPlugin],
  defaultFieldNullability: false,
  subGraphs: { defaultForTypes: ['graphql'], fieldsInheritFromTypes: true },
  prisma: { client: (context) => context.db.prisma, dmmf: getDatamodel() },
  relay: {
    nodeQueryOptions: false,
    nodesQueryOptions: false,
    nodeTypeOptions: { description: 'Something that `node` and `nodes` can fetch again by its id.' },
    idFieldOptions: { description: 'An opaque global id, which outlasts a rename.' },
    mutationInputArgOptions: { description: 'What to do.' },
    edgesFieldOptions: { nullable: false, description: 'The items of this page, each with its cursor.' },
    nodeFieldOptions: { nullable: false, description: 'The item.' },
    cursorFieldOptions: {
      description: "The item's place in this list, for `after` and `before`.",
      ...SLOW,
    },
    pageInfoFieldOptions: { description: 'How to reach the pages on either side.' },
    pageInfoTypeOptions: { description: 'Where a page lies in its list.' },
    hasNextPageFieldOptions: { description: 'Whether items follow this page.' },
    hasPreviousPageFieldOptions: { description: 'Whether items precede this page.' },
    startCursorFieldOptions: { description: "The first item's cursor; null on an empty page." },
    endCursorFieldOptions: { description: "The last item's cursor; null on an empty page." },
  },
});

const ROOT = { ...BOTH_APIS, defaultSubGraphsForFields: ['graphql' as const] };
builder.queryType({ ...ROOT, description: 'Everything that can be read. Start at `suite`.' });
builder.mutationType({
  ...ROOT,
  description: 'Everything that can be changed. Each field is one transaction.',
});
