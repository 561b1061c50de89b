import type { ObjectRef } from '@pothos/core';
import type { List } from '../../db/paging/list.js';
import type { ArgBuilder, OptionalArgs, SchemaTypes } from '../builder.js';
import type { Context } from '../context.js';
import { badCursor, DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE, readPage } from '../page.js';
import { restObject } from './types.js';

interface Cursors {
  next: string | null;
  previous: string | null;
}

export interface RestPage<Item> {
  items: Item[];
  cursor: Cursors;
}

// REST has one parameter for both directions, so its cursors start with theirs.
const AFTER = 'A';
const BEFORE = 'B';

export const PageCursors = restObject<Cursors>('PageCursors', 'Pass one back as `cursor`.', (t) => ({
  next: t.exposeString('next', { nullable: true, description: 'The next page; null on the last.' }),
  previous: t.exposeString('previous', {
    nullable: true,
    description: 'The page before; null on the first.',
  }),
}));

export function pageOf<Item>(
  name: string,
  type: ObjectRef<SchemaTypes, Item>,
): ObjectRef<SchemaTypes, RestPage<Item>> {
  return restObject<RestPage<Item>>(`${name}Page`, `A page of a list of ${name}.`, (t) => ({
    items: t.field({
      type: [type],
      description: 'The items of this page.',
      resolve: ({ items }) => items as never,
    }),
    cursor: t.expose('cursor', { type: PageCursors }),
  }));
}

/** A list short enough to come whole. */
export function listOf<Item>(
  name: string,
  type: ObjectRef<SchemaTypes, Item>,
): ObjectRef<SchemaTypes, Item[]> {
  return restObject<Item[]>(`${name}List`, `A whole list of ${name}.`, (t) => ({
    items: t.field({ type: [type], description: 'All the items.', resolve: (items) => items as never }),
  }));
}

export const CURSOR_DESCRIPTION = "A page's `cursor.next` or `cursor.previous`.";

export function describeLimit(byDefault = DEFAULT_PAGE_SIZE): string {
  return `The size of a page, clamped to 1…${MAX_PAGE_SIZE}; ${byDefault} by default.`;
}

export type PageArgRefs = OptionalArgs<'limit', number> & OptionalArgs<'cursor'>;

export function pageArgs(arg: ArgBuilder): PageArgRefs {
  return {
    limit: arg.int({ description: describeLimit() }),
    cursor: arg.string({ description: CURSOR_DESCRIPTION }),
  };
}

export function clampLimit(limit: number | null | undefined): number {
  return Math.min(Math.max(limit ?? DEFAULT_PAGE_SIZE, 1), MAX_PAGE_SIZE);
}

export async function toPage<Item>(
  context: Context,
  args: { limit?: number | null | undefined; cursor?: string | null | undefined },
  pendingList: List<Item> | Promise<List<Item>>,
): Promise<RestPage<Item>> {
  const list = await pendingList;
  const cursor = args.cursor ?? '';
  const backward = cursor.startsWith(BEFORE);
  const place = cursor.slice(1);
  if (cursor && !backward && !cursor.startsWith(AFTER)) throw badCursor(cursor);

  const bound = { [backward ? 'before' : 'after']: place };
  const page = await readPage(context, list, {
    limit: clampLimit(args.limit),
    backward,
    sent: cursor,
    ...bound,
  });
  // From a page that deletions have emptied, the way back leads to that end of the list.
  const at = (item: Item | undefined): string => (item === undefined ? '' : page.cursorOf(item));
  return {
    items: page.items,
    cursor: {
      next: page.hasNext ? AFTER + at(page.items.at(-1)) : null,
      previous: page.hasPrevious ? BEFORE + at(page.items[0]) : null,
    },
  };
}
