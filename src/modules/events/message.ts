import type { Context } from '../../api/context.js';
import { BASE_PATH } from '../../api/rest/route.js';
import { sql } from '../../db/sql.js';
import { relativeChange } from '../../stats/descriptive.js';
import { FIELD_CHANGE_COLUMNS, type FieldChange } from '../triage/field-change.js';
import { literal } from './chat-text.js';

const MAX_INDICATORS = 5;
// With the names cut short, three lines stay within Discord's 2,000 characters.
const MAX_LINES = 3;

export interface Message {
  /** The same at every attempt. */
  deliveryId: string;
  body: string;
}

/** What the webhook says of a new regression. Gives nothing for one that has been withdrawn. */
export async function messageOf({ db }: Context, regressionId: number): Promise<Message | undefined> {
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
  const text = [
    `New regression in ${literal(suite.name)}: ${literal(title)}`,
    ...worst.slice(0, MAX_LINES).map(lineOf),
    ...(count > MAX_LINES ? [`and ${count - MAX_LINES} more`] : []),
    `\`${path}\``,
  ].join('\n');
  const body = JSON.stringify({
    text,
    event: 'regression_detected',
    delivery_id: uuid,
    suite: suite.name,
    regression: { uuid, title, state, path, indicator_count: count },
    indicators: worst.map(indicatorOf),
  });
  return { deliveryId: uuid, body };
}

function lineOf(change: FieldChange): string {
  const { metricName, testName, machineName, endValue, oldValue, newValue } = change;
  const percent = Number((relativeChange(oldValue, newValue) * 100).toPrecision(3));
  const size = Number.isFinite(percent)
    ? `${percent < 0 ? '' : '+'}${percent}%`
    : `from ${oldValue} to ${newValue}`;
  return `• ${literal(metricName)} ${size} in ${literal(testName)} on ${literal(machineName)} at ${literal(endValue)}`;
}

function indicatorOf(change: FieldChange): object {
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
