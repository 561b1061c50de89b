import type { Context } from '../../api/context.js';
import { BASE_PATH } from '../../api/rest/route.js';
import { sql } from '../../db/sql.js';
import { regressionLink } from '../../formats/page-links.js';
import { relativeChange } from '../../stats/descriptive.js';
import { FIELD_CHANGE_COLUMNS, type FieldChange, isDrift } from '../triage/field-change.js';
import type { Message } from './bodies.js';
import { type Line, line } from './chat-text.js';

const MAX_INDICATORS = 5;

/** What the webhook says of a new regression. Gives nothing for one that has been withdrawn. */
export async function messageOf(
  { db }: Context,
  regressionId: number,
  publicUrl: string | undefined,
): Promise<Message | undefined> {
  const regression = await db.prisma.regression.findUnique({
    where: { id: regressionId },
    include: { suite: true },
  });
  const worst = await db.query<FieldChange & { count: number }>(sql`
    SELECT ${FIELD_CHANGE_COLUMNS}, worst.count FROM (
      SELECT field_change.id, count(*) OVER ()::int AS count,
        abs(new_value::numeric / nullif(old_value, 0)::numeric - 1) AS size
      FROM indicator JOIN field_change ON field_change.id = field_change_id WHERE regression_id = ${regressionId}
      ORDER BY size DESC NULLS FIRST, field_change.id LIMIT ${MAX_INDICATORS}
    ) worst JOIN field_change ON field_change.id = worst.id
    ORDER BY worst.size DESC NULLS FIRST, worst.id`);
  if (!regression || !worst[0]) return undefined;

  const { uuid, title, state, suite } = regression;
  const { count } = worst[0];
  const path = `${BASE_PATH}/${suite.name}/regressions/${uuid}`;
  const url = publicUrl && publicUrl + regressionLink(suite.name, uuid);
  return {
    event: 'regression_detected',
    deliveryId: uuid,
    lines: (itemCount) => [
      line`New regression in ${suite.name}: ${title}`,
      ...worst.slice(0, itemCount).map((change) => line`• ${describeChange(change)}`),
      ...(count > itemCount ? [line`and ${count - itemCount} more`] : []),
      [url ? { label: 'Open the regression', url } : `\`${path}\``],
    ],
    details: {
      suite: suite.name,
      regression: { uuid, title, state, path, url, indicator_count: count },
      indicators: worst.map(indicatorOf),
    },
  };
}

export function describeChange(change: FieldChange): Line {
  const { metricName, testName, machineName, startValue, endValue, oldValue, newValue } = change;
  const percent = Number((relativeChange(oldValue, newValue) * 100).toPrecision(3));
  const size = Number.isFinite(percent)
    ? `${percent < 0 ? '' : '+'}${percent}%`
    : `from ${oldValue} to ${newValue}`;
  const where = isDrift(change) ? line`as a drift from ${startValue} to ${endValue}` : line`at ${endValue}`;
  return line`${metricName} ${[size]} in ${testName} on ${machineName} ${where}`;
}

export function indicatorOf(change: FieldChange): object {
  return {
    field_change_uuid: change.uuid,
    machine: change.machineName,
    test: change.testName,
    metric: change.metricName,
    old_value: change.oldValue,
    new_value: change.newValue,
    start_order: change.startValue,
    end_order: change.endValue,
  };
}
