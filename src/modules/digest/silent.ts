import type { Context } from '../../api/context.js';
import { onMainLine } from '../../db/main-line.js';
import { sql, timestamptz } from '../../db/sql.js';
import { rhythmOf, SHORTEST_SILENCE } from '../../stats/silence.js';
import type { Suite } from '../suites/suite.js';

// At one for each half hour, these reach over two weekends.
const MOST_STARTS = 750;

export interface SilentMachine {
  machineId: number;
  machineName: string;
  lastRunAt: Date;
  usualGapSeconds: number;
  silentSince: Date;
}

export interface Silences {
  /** The latest to fall silent first, since those that did so long ago are mostly retired. */
  silent: SilentMachine[];
  /** How many have had no run since `afterTime`, and too few before it to have a usual gap. */
  unjudged: number;
}

export async function silencesIn(
  { read }: Context,
  suite: Suite,
  afterTime: Date,
  now: Date,
): Promise<Silences> {
  // A run without results, as after a failed build, does not break a silence.
  const latestStart = sql`
    SELECT start_time FROM run WHERE machine_id = machine.id AND ${onMainLine(sql`order_key`)} AND metric_ids <> '{}'`;
  // A machine that has run since then is neither silent nor unjudged, so its habits need not be read.
  const lately = new Date(Math.max(afterTime.getTime(), now.getTime() - SHORTEST_SILENCE));
  // It steps down the index half an hour at a time, so shards and bursts count once and are not read.
  const machines = await read<{ id: number; name: string; starts: number[] }>(sql`
    SELECT id, name, ARRAY(
      WITH RECURSIVE start(at) AS (
        (${latestStart} AND start_time < ${timestamptz(now)} + interval '1 day' ORDER BY start_time DESC LIMIT 1)
        UNION ALL
        SELECT (${latestStart} AND start_time <= at - interval '30 minutes' ORDER BY start_time DESC LIMIT 1)
        FROM start WHERE at <= ${timestamptz(lately)})
      SELECT extract(epoch FROM at)::float8 * 1000 FROM start WHERE at IS NOT NULL LIMIT ${MOST_STARTS}) AS starts
    FROM machine WHERE suite_id = ${suite.id} AND id NOT IN (SELECT machine_id FROM pending_deletion) ORDER BY name`);

  const silences: Silences = { silent: [], unjudged: 0 };
  for (const { id, name, starts } of machines) {
    const [last] = starts;
    if (last === undefined) continue;
    const rhythm = rhythmOf(starts);
    if (!rhythm && last <= afterTime.getTime()) silences.unjudged++;
    if (!rhythm || rhythm.silentFrom > now.getTime()) continue;
    silences.silent.push({
      machineId: id,
      machineName: name,
      lastRunAt: new Date(Math.round(last)),
      usualGapSeconds: Math.round(rhythm.usualGap / 1000),
      silentSince: new Date(rhythm.silentFrom),
    });
  }
  silences.silent.sort((a, b) => b.silentSince.getTime() - a.silentSince.getTime());
  return silences;
}
