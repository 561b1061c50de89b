import { SetupError } from '../../../db/setup-error.js';

/** LNT's database, which is only ever read. One statement sees one state of it, but the next may see a later one. */
export interface Source {
  tables: ReadonlySet<string>;
  /** The SQL suits both databases, and has only names and integers put into it. Times come as text. */
  query: <Row>(sql: string) => Promise<Row[]>;
  close: () => Promise<void>;
}

export function cannotRead(reason: string): SetupError {
  return new SetupError(`Cannot read LNT's database: ${reason.replace(/\.$/, '')}.`);
}
