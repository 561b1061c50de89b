import { brandWithType } from '@pothos/core';
import { decodeGlobalID, encodeGlobalID } from '@pothos/plugin-relay';
import type { GraphQLResolveInfo } from 'graphql';
import { sql, type Sql } from '../db/sql.js';
import { requires, seesSuite } from './authorize.js';
import { builder } from './builder.js';
import type { Context } from './context.js';
import { MAX_PAGE_SIZE } from './page.js';
import { asUuid } from './uuid.js';

const ID_DESCRIPTION = 'An opaque global id, which outlasts a rename.';

export const NODE_ID = { description: ID_DESCRIPTION };

/** A node says which suite it is in with `suiteId` or `suite`. One that does not is hidden from limited keys. */
interface Found {
  id?: unknown;
  suiteId?: number;
  suite?: { id: number };
}

type FindNode = (context: Context, id: string) => Promise<Found | undefined>;

/** The option that tells `node` and `nodes` how to find one of a type. What it reads with `context.read` is batched. */
export const foundBy = (findNode: FindNode): { extensions: { findNode: FindNode } } => ({
  extensions: { findNode },
});

interface NodeByUuid extends ReturnType<typeof foundBy> {
  id: typeof NODE_ID & { resolve: (row: { uuid: string }) => string };
  findUnique: (id: string) => { uuid: string };
}

/** The options that make a Prisma model with a `uuid` a Node. Prisma takes seconds to find thousands, so SQL does. */
export function nodeByUuid(columns: Sql, table: Sql): NodeByUuid {
  return {
    id: { ...NODE_ID, resolve: ({ uuid }) => uuid },
    findUnique: (id) => ({ uuid: asUuid(id) }),
    ...foundBy(async ({ read }, id) => {
      const [row] = await read<Found>(sql`SELECT ${columns} FROM ${table} WHERE uuid = ${asUuid(id)}::uuid`);
      return row;
    }),
  };
}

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

// The share of a turn that finding one takes, in values.
const ID_EFFORT = 10;

const Node = builder.nodeInterfaceRef();

function parseId(id: string): { typename: string; id: string } | undefined {
  try {
    return id.length > MAX_ID_LENGTH ? undefined : decodeGlobalID(id);
  } catch {
    return undefined;
  }
}

async function isVisible({ caller, read }: Context, typename: string, node: Found): Promise<boolean> {
  if (!caller.visibleSuites) return true;
  const suiteId = typename === 'Suite' ? node.id : (node.suiteId ?? node.suite?.id);
  if (suiteId === undefined) return false;
  const [suite] = await read<{ name: string }>(sql`SELECT name FROM suite WHERE id = ${suiteId}::int`);
  return suite !== undefined && seesSuite(caller, suite.name);
}

async function findNode(
  context: Context,
  id: string,
  { schema }: GraphQLResolveInfo,
): Promise<object | null> {
  await context.budget?.turn(ID_EFFORT);
  const parsed = parseId(id);
  const type = parsed && schema.getType(parsed.typename);
  const find = type?.extensions.findNode as FindNode | undefined;
  const node = parsed && (await find?.(context, parsed.id));
  if (!node || !(await isVisible(context, parsed.typename, node))) return null;
  brandWithType(node, parsed.typename as never);
  return node;
}

// Every kind of node needs the same scope.
const findNodes = requires('read', (context, ids: string[], info: GraphQLResolveInfo) =>
  Promise.all(ids.map((id) => findNode(context, id, info))),
);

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
