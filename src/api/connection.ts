import type { ObjectRef, OutputType } from '@pothos/core';
import type { List } from '../db/paging/list.js';
import { type ArgBuilder, builder, type OptionalArgs, type SchemaTypes } from './builder.js';
import type { Context } from './context.js';
import { invalid } from './errors.js';
import { DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE, type Page, readPage } from './page.js';

export interface Connection<Item> {
  nodes: Item[];
  readonly edges: { node: Item; cursor: string }[];
  readonly pageInfo: {
    hasNextPage: boolean;
    hasPreviousPage: boolean;
    startCursor: string | null;
    endCursor: string | null;
  };
  count: () => Promise<number>;
}

interface ConnectionArgs {
  first?: number | null | undefined;
  last?: number | null | undefined;
  after?: string | null | undefined;
  before?: string | null | undefined;
}

export function connectionOf<Item>(
  name: string,
  type: OutputType<SchemaTypes>,
): ObjectRef<SchemaTypes, Connection<Item>> {
  // Pothos's own types have no room for the extra members of this one shape of connection.
  const connection = builder.connectionObject(
    { type, name: `${name}Connection`, description: `A page of a list of ${name}.` },
    { name: `${name}Edge`, description: `One ${name} and its place in a list.` },
  ) as unknown as ObjectRef<SchemaTypes, Connection<Item>>;

  builder.objectFields(connection, (t) => ({
    nodes: t.field({
      type: [type],
      description: 'The items of this page.',
      resolve: ({ nodes }) => nodes as never,
    }),
    totalCount: t.int({
      description: 'How many items the whole list has. They are counted only when this is asked for.',
      resolve: ({ count }) => count(),
    }),
  }));
  return connection;
}

export type ConnectionArgRefs = OptionalArgs<'first' | 'last', number> & OptionalArgs<'after' | 'before'>;

export function connectionArgs(arg: ArgBuilder): ConnectionArgRefs {
  const size = `At most ${MAX_PAGE_SIZE}; ${DEFAULT_PAGE_SIZE} by default.`;
  return {
    first: arg.int({ description: `How many items to take from the start. ${size}` }),
    after: arg.string({ description: 'Only items after this cursor.' }),
    last: arg.int({ description: `How many items to take from the end. ${size}` }),
    before: arg.string({ description: 'Only items before this cursor.' }),
  };
}

export function pageSizeOf({ first, last }: ConnectionArgs): number {
  if (first != null && last != null) throw invalid("Give 'first' or 'last', not both");
  const size = first ?? last ?? DEFAULT_PAGE_SIZE;
  if (size < 0 || size > MAX_PAGE_SIZE) {
    throw invalid(`'${first == null ? 'last' : 'first'}' is ${size}, and must be from 0 to ${MAX_PAGE_SIZE}`);
  }
  return size;
}

/** A class, as objects that each have a getter of their own are slow to make. */
class Edge<Item> {
  constructor(
    readonly node: Item,
    private readonly page: Page<Item>,
  ) {}

  get cursor(): string {
    return this.page.cursorOf(this.node);
  }
}

export async function toConnection<Item>(
  context: Context,
  args: ConnectionArgs,
  pendingList: List<Item> | Promise<List<Item>>,
): Promise<Connection<Item>> {
  const list = await pendingList;
  const { first, last, after, before } = args;
  const backward = last != null || (first == null && Boolean(before) && !after);
  const page = await readPage(context, list, { limit: pageSizeOf(args), backward, after, before });
  const cursorOf = (item: Item | undefined): string | null =>
    item === undefined ? null : page.cursorOf(item);

  // Getters, because cursors take time to make and most queries want few.
  return {
    nodes: page.items,
    get edges() {
      return page.items.map((node) => new Edge(node, page));
    },
    get pageInfo() {
      return {
        hasNextPage: page.hasNext,
        hasPreviousPage: page.hasPrevious,
        startCursor: cursorOf(page.items[0]),
        endCursor: cursorOf(page.items.at(-1)),
      };
    },
    count: list.count,
  };
}

export function nameFilterArgs(arg: ArgBuilder): OptionalArgs<'nameContains' | 'namePrefix'> {
  return {
    nameContains: arg.string({ description: 'Only names that contain this text.' }),
    namePrefix: arg.string({ description: 'Only names that start with this text.' }),
  };
}
