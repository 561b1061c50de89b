// Makes a database as LNT v4 lays it out. Plain JavaScript, because the benchmark loads it too.
import { Buffer } from 'node:buffer';
import sqlite from 'node-sqlite3-wasm';
import pg from 'pg';

const quoted = pg.escapeIdentifier;

/** The metrics of the suite: a name, LNT's id of its type, and the id of its status. */
const METRICS = [
  ['compile_status', 2],
  ['execution_status', 2],
  ['compile_time', 1, 1],
  ['execution_time', 1, 2],
  ['score', 1],
  ['mem_bytes', 1],
  ['hash_status', 2],
  ['hash', 3, 7],
  ['code_size', 1],
];

const FIELD = { TestSuiteID: 'integer', Name: 'text' };
const ids = (...names) => Object.fromEntries(names.map((name) => [name, 'integer']));

const CORE = {
  TestSuite: { Name: 'text', DBKeyName: 'text' },
  SampleType: { Name: 'text' },
  TestSuiteSampleFields: { ...FIELD, ...ids('Type', 'status_field', 'bigger_is_better', 'ignore_same_hash') },
  TestSuiteOrderFields: { ...FIELD, Ordinal: 'integer' },
  TestSuiteRunFields: FIELD,
  TestSuiteMachineFields: FIELD,
};

const SQL_TYPES = { 1: 'float', 2: 'integer', 3: 'text' };

const OF_A_SUITE = {
  Machine: { Name: 'text', Parameters: 'bytea', os: 'text' },
  Order: { llvm_project_revision: 'text' },
  Test: { Name: 'text' },
  Run: {
    ...ids('MachineID', 'OrderID'),
    ...{
      ImportedFrom: 'text',
      StartTime: 'timestamp',
      EndTime: 'timestamp',
      Parameters: 'bytea',
      build: 'text',
    },
  },
  Sample: {
    ...ids('RunID', 'TestID', 'ProfileID'),
    ...Object.fromEntries(METRICS.map(([name, type]) => [name, SQL_TYPES[type]])),
  },
  Profile: { Filename: 'text' },
  Baseline: { Name: 'text', Comment: 'text', OrderID: 'integer' },
  FieldChangeV2: {
    ...ids('MachineID', 'TestID', 'FieldID', 'StartOrderID', 'EndOrderID', 'RunID'),
    ...{ OldValue: 'float', NewValue: 'float' },
  },
  ChangeIgnore: ids('ChangeIgnoreID'),
  Regression: { Title: 'text', BugLink: 'text', State: 'integer' },
  RegressionIndicator: ids('RegressionID', 'FieldChangeID'),
};

/** `source` is the path of a new SQLite file, or the URL of an empty PostgreSQL database. Its one suite's tables start with `NT`. */
export async function makeLnt(source, suite) {
  const { run, close } = source.startsWith('postgres') ? await onPostgres(source) : onSqlite(source);
  const nameOf = (table) => quoted(table in CORE ? table : `NT_${table}`);

  async function insert(table, rows) {
    const columns = [...new Set(rows.flatMap(Object.keys))];
    const values = [];
    const place = (row, column) => {
      const value = row[column] ?? null;
      return `$${values.push(column === 'Parameters' && value !== null ? Buffer.from(value) : value)}`;
    };
    const lists = rows.map((row) => `(${columns.map((column) => place(row, column))})`);
    await run(`INSERT INTO ${nameOf(table)} (${columns.map(quoted)}) VALUES ${lists}`, values);
  }

  const tables = Object.entries({ ...CORE, ...OF_A_SUITE }).map(([table, columns]) => {
    const others = Object.entries(columns).map(([name, type]) => `${quoted(name)} ${type}`);
    return `CREATE TABLE ${nameOf(table)} ("ID" integer PRIMARY KEY, ${others});`;
  });
  await run(`${tables.join('')} CREATE INDEX by_run ON "NT_Sample" ("RunID", "TestID")`);
  const field = { ID: 1, TestSuiteID: 1 };
  await insert('TestSuite', [{ ID: 1, Name: suite, DBKeyName: 'NT' }]);
  await insert(
    'SampleType',
    ['Real', 'Status', 'Hash'].map((Name, i) => ({ ID: i + 1, Name })),
  );
  await insert('TestSuiteOrderFields', [{ ...field, Name: 'llvm_project_revision', Ordinal: 0 }]);
  await insert('TestSuiteRunFields', [{ ...field, Name: 'build' }]);
  await insert('TestSuiteMachineFields', [{ ...field, Name: 'os' }]);
  await insert(
    'TestSuiteSampleFields',
    METRICS.map(([Name, Type, status], i) => ({
      ...{ ...field, ID: i + 1, Name, Type },
      ...{ status_field: status, bigger_is_better: Number(Name === 'score') },
    })),
  );
  return { source, insert, run, close };
}

async function onPostgres(url) {
  const client = new pg.Client(url);
  await client.connect();
  return { run: (sql, values) => client.query(sql, values), close: () => client.end() };
}

function onSqlite(path) {
  const database = new sqlite.Database(path);
  database.exec('PRAGMA synchronous = OFF');
  return {
    run: async (sql, values) =>
      values ? database.run(sql.replace(/\$\d+/g, '?'), values) : database.exec(sql),
    close: async () => database.close(),
  };
}
