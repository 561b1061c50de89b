// Keeps an answer small enough for a model's context, and says how to get the rest.
import type { Context } from '../../api/context.js';
import { readPage } from '../../api/page.js';
import type { List } from '../../db/paging/list.js';
import { escapeControls } from '../../formats/controls.js';

const MAX_ANSWER_BYTES = 20_000;
const PAGE: Room = { items: 30, bytes: 15_000 };
const SHORTEST_CUT = 40;

export type Room = Record<'items' | 'bytes', number>;

export interface NextCall {
  tool: string;
  arguments: object;
}

export interface Part {
  total: number;
  items: object[];
  more?: NextCall | undefined;
}

/** Numbers lose the noise in their last digits, which a model would pay to read. */
function toJson(value: unknown, longestText = Infinity): string {
  const whole = new Set<unknown>();
  return escapeControls(
    JSON.stringify(value, function (this: unknown, key, each: unknown) {
      // A call or a command that was cut would not work.
      if (key === 'arguments') whole.add(each);
      if (whole.has(this) || key === 'command') return each;
      if (typeof each === 'number' && !Number.isInteger(each)) return Number(each.toPrecision(8));
      if (typeof each !== 'string' || each.length <= longestText) return each;
      return `${each.slice(0, longestText).toWellFormed()}… [cut from ${each.length} characters; the APIs give it whole]`;
    }),
  );
}

/** As it is sent, inside a JSON string. */
const sizeOf = (json: string): number => Buffer.byteLength(JSON.stringify(json));

/** Lists are kept short by `partOf`, so what is left to cut is long text. */
export function writeAnswer(answer: object): string {
  for (let longest = MAX_ANSWER_BYTES; ; longest = Math.floor(longest / 2)) {
    const json = toJson(answer, longest);
    if (sizeOf(json) <= MAX_ANSWER_BYTES || longest < 2 * SHORTEST_CUT) return json;
  }
}

/** The first items that fit in so many bytes, and always one. */
export function fitting(items: object[], bytes: number): object[] {
  let used = 0;
  const over = items.findIndex((item) => (used += sizeOf(toJson(item))) > bytes);
  return over < 0 ? items : items.slice(0, Math.max(over, 1));
}

/** The part of a list that follows the cursor in `call`, which is the call that pages through this list. */
export async function partOf<Item>(
  context: Context,
  list: List<Item>,
  describe: (item: Item) => object | Promise<object>,
  call: NextCall,
  room = PAGE,
): Promise<Part> {
  const { cursor } = call.arguments as { cursor?: string };
  const [page, total] = await Promise.all([
    readPage(context, list, { limit: room.items, backward: false, after: cursor }),
    list.count(),
  ]);
  const items = fitting(await Promise.all(page.items.map(async (item) => describe(item))), room.bytes);
  const last = page.items[items.length - 1];
  if (last === undefined || (!page.hasNext && items.length === page.items.length)) return { total, items };
  return { total, items, more: { ...call, arguments: { ...call.arguments, cursor: page.cursorOf(last) } } };
}
