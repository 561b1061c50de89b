// Finds what the ids in one of LNT's addresses stand for.
import type { Context } from '../../api/context.js';
import { notFound } from '../../api/errors.js';
import { sql, type Sql } from '../../db/sql.js';
import { quote } from '../../formats/format-error.js';
import type { Suite } from '../suites/suite.js';
import { type Kind, linksOf, machineNow, type Seen } from './links.js';
import { findSampleId } from './sample-ids.js';

export interface LinkedRun {
  uuid: string;
  machine: string;
  order: string;
}

const RUNS = sql`
  SELECT run.uuid, machine.name AS machine, "order".value AS order
  FROM run JOIN machine ON machine.id = machine_id JOIN "order" ON "order".id = order_id`;

/** Text that is no id matches nothing. */
const idOf = (text: string): number =>
  /^\d{1,10}$/.test(text) && Number(text) < 2 ** 31 ? Number(text) : -1;

/** Each method takes an id as the address spells it, and refuses one that stands for nothing here. */
export class LookUp {
  constructor(
    private readonly context: Context,
    readonly suite: Suite,
  ) {}

  run(id: string): Promise<LinkedRun> {
    return this.one('run', id, sql`${RUNS} WHERE run.id = ${this.target('run', id)}`);
  }

  latestRun(machine: string): Promise<LinkedRun> {
    const latest = sql`
      ${RUNS} WHERE machine_id = ${machineNow(this.suite, idOf(machine))} ORDER BY start_time DESC, run.id DESC LIMIT 1`;
    return this.one('latest run of machine', machine, latest);
  }

  async machine(id: string): Promise<string> {
    const select = sql`SELECT name FROM machine WHERE id = ${machineNow(this.suite, idOf(id))}`;
    return (await this.one<{ name: string }>('machine', id, select)).name;
  }

  async order(id: string): Promise<string> {
    const select = sql`SELECT value FROM "order" WHERE id = ${this.target('order', id)}`;
    return (await this.one<{ value: string }>('order', id, select)).value;
  }

  async regression(id: string): Promise<string> {
    const select = sql`SELECT uuid FROM regression WHERE id = ${this.target('regression', id)}`;
    return (await this.one<{ uuid: string }>('regression', id, select)).uuid;
  }

  async test(id: string): Promise<string> {
    const select = sql`SELECT name FROM test WHERE id = ${this.target('test', id)}`;
    return (await this.one<{ name: string }>('test', id, select)).name;
  }

  async metric(index: string): Promise<string> {
    return (
      (await this.seen('suite', '0')).metrics[idOf(index)] ?? this.refuse('metric with the index', index)
    );
  }

  async sample(id: string): Promise<{ machine: string; test: string }> {
    const { run, test } =
      (await findSampleId(this.context, this.suite, idOf(id))) ?? this.refuse('sample', id);
    const { machine } = await this.seen('run', String(run));
    return { machine: await this.machine(String(machine)), test: await this.test(String(test)) };
  }

  private target(kind: Kind, id: string): Sql {
    return sql`(SELECT target_id FROM ${linksOf(this.suite, kind)} AND lnt_id = ${idOf(id)})`;
  }

  private async seen<Of extends Kind>(kind: Of, id: string): Promise<Seen[Of]> {
    const select = sql`SELECT seen FROM ${linksOf(this.suite, kind)} AND lnt_id = ${idOf(id)}`;
    return (await this.one<{ seen: Seen[Of] }>(kind, id, select)).seen;
  }

  private async one<Row extends object>(what: string, id: string, select: Sql): Promise<Row> {
    return (await this.context.read<Row>(select))[0] ?? this.refuse(what, id);
  }

  private refuse(what: string, id: string): never {
    throw notFound(
      `LNT's ${what} ${quote(id)} has not been imported into suite '${this.suite.name}', or has been deleted since`,
    );
  }
}
