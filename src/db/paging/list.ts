/** Where an item stands in a list: the values that it is sorted by. No two items have the same. */
export type Key = readonly (number | string)[];

export interface Range {
  after: Key | undefined;
  before: Key | undefined;
  /** Takes items from the end of the range, last first. */
  backward: boolean;
  limit: number;
}

/** A sorted list that is read by key, so that paging is unmoved by what is inserted or deleted. */
export interface List<Item> {
  /** Names the list and its sort. A cursor is good only under the name it was made for. */
  name: string;
  keyOf: (item: Item) => Key;
  read: (range: Range) => Promise<Item[]>;
  count: () => Promise<number>;
}

/**
 * Reads rows and makes a page of them. `complete` gives nothing if something that the rows name has just been deleted.
 * They are then read again, since an error would fail a whole list, and a short page would look like the last.
 */
export async function readWhole<Row, Page>(
  readRows: () => Promise<Row[]>,
  complete: (rows: Row[]) => Promise<Page | undefined>,
): Promise<Page> {
  return (await complete(await readRows())) ?? readWhole(readRows, complete);
}

export function readFirst<Item>(list: List<Item>, limit: number): Promise<Item[]> {
  return list.read({ after: undefined, before: undefined, backward: false, limit });
}

export const readAll = <Item>(list: List<Item>): Promise<Item[]> => readFirst(list, 2 ** 31 - 1);

export function reversed<Item>(list: List<Item>): List<Item> {
  return {
    ...list,
    name: `${list.name} reversed`,
    read: ({ after, before, backward, limit }) =>
      list.read({ after: before, before: after, backward: !backward, limit }),
  };
}
