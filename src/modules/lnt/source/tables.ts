import pg from 'pg';
import type { Source } from './source.js';

type Text = string | null;
type Id = number | null;

/** Columns that the suite's definition names. */
type Fields = Record<string, unknown>;

/** A suite's tables, less the `ID` that each has. What came with a later version of LNT is optional. */
interface Columns {
  Machine: Fields & { Name: Text; Parameters: Uint8Array | Text };
  Order: Fields;
  Test: { Name: Text };
  Run: Fields & {
    MachineID: Id;
    OrderID: Id;
    StartTime: Text;
    EndTime: Text;
    ImportedFrom: Text;
    Parameters: Uint8Array | Text;
  };
  Sample: Fields & { TestID: Id; ProfileID?: Id };
  Profile: { Filename: Text };
  Baseline: { Name: Text; Comment: Text; OrderID: Id };
  FieldChangeV2: Record<'MachineID' | 'TestID' | 'FieldID' | 'StartOrderID' | 'EndOrderID' | 'RunID', Id> &
    Record<'OldValue' | 'NewValue', number | null>;
  ChangeIgnore: { ChangeIgnoreID: Id };
  Regression: { Title: Text; BugLink: Text; State: Id };
  RegressionIndicator: { RegressionID: Id; FieldChangeID: Id };
}

export type Table = keyof Columns;
export type Row<Of extends Table> = Columns[Of] & { ID: number };

export const PAGE_ROWS = 500;

/** One suite's tables in LNT's database. One that an older LNT lacks is empty. */
export class Tables {
  constructor(
    private readonly source: Source,
    private readonly prefix: string,
  ) {}

  /** In the sequence of their ids. */
  async where<Of extends Table>(table: Of, condition = 'TRUE'): Promise<Row<Of>[]> {
    // Sorted here, as the database might walk the whole table to spare itself the sort.
    return (await this.select<Row<Of>>('*', table, `WHERE ${condition}`)).sort((a, b) => a.ID - b.ID);
  }

  async withIds<Of extends Table>(table: Of, ids: readonly number[]): Promise<Row<Of>[]> {
    return ids.length > 0 ? this.where(table, `"ID" IN (${ids.map(Number).join()})`) : [];
  }

  async *pages<Of extends Table>(table: Of): AsyncGenerator<Row<Of>[]> {
    for (let after: number | undefined = -1; after !== undefined;) {
      const rest: string = `WHERE "ID" > ${after} ORDER BY "ID" LIMIT ${PAGE_ROWS}`;
      const rows = await this.select<Row<Of>>('*', table, rest);
      if (rows.length > 0) yield rows;
      after = rows[PAGE_ROWS - 1]?.ID;
    }
  }

  /** How many samples name each run id in a range, whether or not there is such a run. */
  async sampleCounts(after: number, last: number): Promise<Map<number, number>> {
    const rows = await this.select<{ RunID: number; count: number }>(
      '"RunID", count(*) AS count',
      'Sample',
      `WHERE "RunID" > ${after} AND "RunID" <= ${last} GROUP BY "RunID"`,
    );
    return new Map(rows.map(({ RunID, count }) => [RunID, count]));
  }

  /** How many samples name no run, or one past the last. */
  async samplesPastRuns(): Promise<number> {
    const last = `(SELECT coalesce(max("ID"), -1) FROM ${this.nameOf('Run')})`;
    const [row] = await this.select<{ count: number }>(
      'count(*) AS count',
      'Sample',
      `WHERE "RunID" IS NULL OR "RunID" > ${last}`,
    );
    return row?.count ?? 0;
  }

  private nameOf(table: Table): string {
    return pg.escapeIdentifier(`${this.prefix}_${table}`);
  }

  private async select<Result>(columns: string, table: Table, rest: string): Promise<Result[]> {
    if (!this.source.tables.has(`${this.prefix}_${table}`)) return [];
    return this.source.query<Result>(`SELECT ${columns} FROM ${this.nameOf(table)} ${rest}`);
  }
}
