import type { Context } from '../../api/context.js';
import { sql } from '../../db/sql.js';
import { LEVEL_LENGTH } from '../../stats/detect/changes.js';
import { MAX_EXCURSION } from '../../stats/noise.js';
import type { Machine } from '../machines/service.js';
import { MAIN_LINE } from '../orders/view.js';
import { type Stop, stopsOf } from '../series/stops.js';

/** The most stops that are examined together, however long the history. */
const WINDOW_LENGTH = 120;
/** How far from a changed order its effects are looked for. */
const REACH = 40;

/** A stretch of a machine's history. Places in it are indexes of `stops`. */
export interface Window {
  stops: Stop[];
  startsHistory: boolean;
  endsHistory: boolean;
  /** The places with enough context on both sides to raise or move a change. Both ends are included. */
  sound: [number, number];
  /** The first place at which a change may be withdrawn: an older one had more context when it was raised. */
  firstReviewed: number;
  /** The first place at which a change may be raised. An earlier detector has had its say on what lies before. */
  firstFresh: number;
  /** Whether its data is as it was when it was last examined. */
  isRepeat: boolean;
  /** Whether this window is all the examination that a changed order at or after the first one needs. */
  covers: (orderKey: string) => boolean;
}

/** The window for the first order in a sorted back-log. */
export async function windowAt(
  context: Context,
  { id: machineId, inheritedKey }: Machine,
  metricId: number,
  backlog: readonly { orderKey: string; isRepeat: boolean }[],
): Promise<Window> {
  const orderKey = backlog[0]?.orderKey ?? '';
  const range = { machineId, metricId, view: MAIN_LINE, limit: WINDOW_LENGTH + 1 } as const;
  const [earlier, later] = await Promise.all([
    stopsOf(context, 'last', { ...range, where: sql`order_key < ${orderKey}` }),
    stopsOf(context, 'first', { ...range, where: sql`order_key >= ${orderKey}` }),
  ]);
  const laterCount = Math.min(later.length, WINDOW_LENGTH - Math.min(earlier.length, REACH));
  const earlierCount = Math.min(earlier.length, WINDOW_LENGTH - laterCount);
  const stops = [...earlier.slice(earlier.length - earlierCount), ...later.slice(0, laterCount)];
  const [startsHistory, endsHistory] = [earlierCount === earlier.length, laterCount === later.length];

  const lastCovered = stops.at(-REACH)?.orderKey ?? orderKey;
  const covers = (key: string): boolean => endsHistory || key <= lastCovered || key === orderKey;
  return {
    stops,
    isRepeat: backlog.every((each) => each.isRepeat || !covers(each.orderKey)),
    startsHistory,
    endsHistory,
    sound: [startsHistory ? -Infinity : LEVEL_LENGTH, endsHistory ? Infinity : stops.length - LEVEL_LENGTH],
    firstReviewed: startsHistory ? -Infinity : Math.max(LEVEL_LENGTH, earlierCount - REACH),
    // Data that has changed, or that someone has asked to have examined again, is fresh wherever it is.
    firstFresh:
      inheritedKey === null
        ? -Infinity
        : Math.min(placeOf({ stops }, inheritedKey), earlierCount) - MAX_EXCURSION,
    covers,
  };
}

/** How many of the window's stops lie before an order, which need not be one of them. */
export function placeOf({ stops }: Pick<Window, 'stops'>, orderKey: string): number {
  // From the end, where most changes are.
  return stops.findLastIndex((stop) => stop.orderKey < orderKey) + 1;
}
