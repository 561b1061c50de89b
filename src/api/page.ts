import type { Key, List } from '../db/paging/list.js';
import { quote } from '../formats/format-error.js';
import type { Context } from './context.js';
import { invalid } from './errors.js';

export const DEFAULT_PAGE_SIZE = 25;
export const MAX_PAGE_SIZE = 10_000;

export interface PageRequest {
  limit: number;
  /** Takes the last items between the cursors, not the first. */
  backward: boolean;
  after?: string | null | undefined;
  before?: string | null | undefined;
  /** The cursor as the client sent it, where that differs. */
  sent?: string;
}

export interface Page<Item> {
  items: Item[];
  hasNext: boolean;
  hasPrevious: boolean;
  cursorOf: (item: Item) => string;
}

export function badCursor(cursor: string): Error {
  return invalid(`The cursor ${quote(cursor)} did not come from this list with this sort`);
}

export async function readPage<Item>(
  { cursors }: Context,
  list: List<Item>,
  { limit, backward, sent, ...bounds }: PageRequest,
): Promise<Page<Item>> {
  const keyAt = (cursor: string | null | undefined): Key | undefined => {
    if (!cursor) return undefined;
    const key = cursors.decode(list.name, cursor);
    if (!key) throw badCursor(sent ?? cursor);
    return key;
  };
  const [after, before] = [keyAt(bounds.after), keyAt(bounds.before)];

  const found = await list.read({ after, before, backward, limit: limit + 1 });
  const items = found.slice(0, limit);
  const hasMore = found.length > limit;
  // Each takes a while to encrypt, and aliases can ask for one many times.
  const made = new Map<Item, string>();
  return {
    items: backward ? items.reverse() : items,
    hasNext: backward ? before !== undefined : hasMore,
    hasPrevious: backward ? hasMore : after !== undefined,
    cursorOf(item) {
      const cursor = made.get(item) ?? cursors.encode(list.name, list.keyOf(item));
      made.set(item, cursor);
      return cursor;
    },
  };
}
