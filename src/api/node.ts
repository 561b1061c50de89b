import { decodeGlobalID, encodeGlobalID, resolveNodes } from '@pothos/plugin-relay';
import { type GraphQLResolveInfo, isObjectType } from 'graphql';
import { requires } from './authorize.js';
import { builder } from './builder.js';
import { MAX_PAGE_SIZE } from './page.js';
import { asUuid } from './uuid.js';

const ID_DESCRIPTION = 'An opaque global id, which outlasts a rename.';

export const NODE_ID = { description: ID_DESCRIPTION };

/** The options that make a Prisma model with a `uuid` a Node. */
export const NODE_BY_UUID = {
  id: { ...NODE_ID, resolve: (row: { uuid: string }): string => row.uuid },
  findUnique: (id: string): { uuid: string } => ({ uuid: asUuid(id) }),
  nullable: true,
};

/** The options of a deletion's `deletedId`, which a client uses to drop the node from its cache. */
export function deletedId(typename: string): {
  description: string;
  resolve: (row: { uuid: string }) => string;
} {
  return {
    description: `The id that the ${typename} had.`,
    resolve: ({ uuid }) => encodeGlobalID(typename, uuid),
  };
}

// Well over the longest, which is a sample's.
const MAX_ID_LENGTH = 256;

const Node = builder.nodeInterfaceRef();

function parseId(id: string, { schema }: GraphQLResolveInfo): { typename: string; id: string } | null {
  if (id.length > MAX_ID_LENGTH) return null;
  try {
    const parsed = decodeGlobalID(id);
    const type = schema.getType(parsed.typename);
    return isObjectType(type) && type.getInterfaces().some(({ name }) => name === Node.name) ? parsed : null;
  } catch {
    return null;
  }
}

// Every kind of node needs the same scope.
const findNodes = requires('read', async (context, ids: string[], info: GraphQLResolveInfo) => {
  const parsed = ids.map((id) => parseId(id, info));
  return (await resolveNodes(builder, context, info, parsed)) as (object | null)[];
});

builder.queryFields((t) => ({
  node: t.field({
    type: Node,
    nullable: true,
    description: 'The thing with this id, or null if there is none.',
    args: { id: t.arg.id({ required: true, description: ID_DESCRIPTION }) },
    resolve: async (_root, { id }, context, info) => (await findNodes(context, [id], info))[0],
  }),
  nodes: t.field({
    type: [Node],
    nullable: { list: false, items: true },
    description: 'The things with these ids, in the same order, with null where there is none.',
    args: { ids: t.arg.idList({ required: true, description: `Global ids, at most ${MAX_PAGE_SIZE}.` }) },
    resolve: (_root, { ids }, context, info) => findNodes(context, ids, info),
  }),
}));
