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

export function readAll<Item>(list: List<Item>): Promise<Item[]> {
  return list.read({ after: undefined, before: undefined, backward: false, limit: 2 ** 31 - 1 });
}

/**
 * Adds to a page's items what a second statement reads. `complete` gives nothing if some of that has just been
 * deleted. The page is then read again, since leaving items out would make a short one, which looks like the last.
 */
export function completed<Part, Item extends Part>(
  list: List<Part>,
  complete: (parts: Part[]) => Promise<Item[] | undefined>,
): List<Item> {
  const read = async (range: Range): Promise<Item[]> =>
    (await complete(await list.read(range))) ?? read(range);
  return { ...list, read };
}
