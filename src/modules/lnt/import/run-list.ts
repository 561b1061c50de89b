import { digestOf } from '../../../db/sha256.js';
import { parseTime } from '../../../formats/syntax/time.js';
import { type Link, type Links, readLinks } from '../links.js';
import type { Row } from '../source/tables.js';
import type { Task } from './task.js';

export interface ListedRun {
  lntId: number;
  machine: number | null;
  order: number | null;
  sampleCount: number;
  digest: string;
  /** Absent until it has been imported. */
  link: Link<'run'> | undefined;
}

export interface RunList {
  runs: ListedRun[];
  /** The runs that were imported, and that LNT has since deleted or replaced. */
  gone: Links<'run'>;
}

/** Lists LNT's runs, without reading their samples. */
export async function listRuns(task: Task): Promise<RunList> {
  const { context, suite, lnt, inLnt, omissions } = task;
  const gone = await readLinks(context.db.prisma, suite, 'run');
  const runs: ListedRun[] = [];
  let strays = await lnt.tables.samplesPastRuns();
  for await (const rows of lnt.tables.pages('Run')) {
    task.step(`listing run ${runs.length + rows.length}`);
    const counts = await lnt.tables.sampleCounts(runs.at(-1)?.lntId ?? -1, rows.at(-1)?.ID ?? -1);
    for (const row of rows) {
      const sampleCount = counts.get(row.ID) ?? 0;
      const digest = digestOfRun(row, sampleCount);
      const link = gone.get(row.ID)?.seen.digest === digest ? gone.get(row.ID) : undefined;
      runs.push({ lntId: row.ID, machine: row.MachineID, order: row.OrderID, sampleCount, digest, link });
      inLnt.samples += sampleCount;
      counts.delete(row.ID);
      if (link) gone.delete(row.ID);
    }
    for (const count of counts.values()) strays += count;
  }
  inLnt.runs = runs.length;
  inLnt.samples += strays;
  if (strays > 0) omissions.add('Samples that belong to no run', "in LNT's table of samples", strays);
  return { runs, gone };
}

/** It is the same from both of LNT's databases, and leaves out the machine, which `lnt admin` can change. */
export function digestOfRun(row: Row<'Run'>, sampleCount: number): string {
  const parameters = Buffer.from(row.Parameters ?? '').toString();
  const times = [row.StartTime, row.EndTime].map(timeOf);
  return digestOf(JSON.stringify([row.OrderID, times, row.ImportedFrom, parameters, sampleCount])).slice(
    0,
    32,
  );
}

/** LNT keeps no zone, so a time counts as UTC. */
export function timeOf(text: string | null): Date | undefined {
  try {
    return parseTime(text ?? '', 'The time');
  } catch {
    return undefined;
  }
}
