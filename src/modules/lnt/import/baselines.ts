import { isDeepStrictEqual } from 'node:util';
import { jsonb } from '../../../db/sql.js';
import { quote } from '../../../formats/format-error.js';
import { writeToSuite } from '../../suites/service.js';
import { readLinks, saveLinks } from '../links.js';
import type { Task } from './task.js';

/** A baseline's name becomes its order's tag, and its comment goes to the order's metadata. */
export async function importBaselines(task: Task): Promise<void> {
  const { context, suite, lnt, omissions } = task;
  const rows = await lnt.tables.where('Baseline');
  task.inLnt.baselines = rows.length;
  for (const { ID, Name, Comment, OrderID } of rows) {
    const seen = { name: Name ?? '', comment: Comment === '' ? null : Comment };
    const isTagged = await writeToSuite(context, suite.name, async (tx) => {
      const targetId =
        (await readLinks(tx, suite, 'order', [OrderID ?? -1])).get(OrderID ?? -1)?.targetId ?? 0;
      const known = (await readLinks(tx, suite, 'baseline', [ID])).get(ID);
      const before = known?.targetId === targetId ? known.seen : undefined;
      if (isDeepStrictEqual(before, seen)) return true;
      const count = await tx.$executeRaw`
        UPDATE "order" SET tag = nullif(${seen.name}, ''),
          metadata = jsonb_strip_nulls(metadata || ${jsonb({ baseline_comment: seen.comment })})
        WHERE id = ${targetId} AND (tag = ${seen.name} OR tag IS NOT DISTINCT FROM ${before?.name ?? null}::text)`;
      if (count > 0) await saveLinks(tx, suite, 'baseline', [{ lntId: ID, targetId, seen }]);
      return count > 0;
    });
    if (!isTagged) omissions.add('Baselines whose order is gone or has another tag', quote(seen.name));
  }
}
