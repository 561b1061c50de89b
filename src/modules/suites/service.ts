import { authorizeSuite, requires, seesSuite } from '../../api/authorize.js';
import { sizeOf } from '../../api/budget/json.js';
import type { Caller, Context } from '../../api/context.js';
import { conflict, invalid, notFound } from '../../api/errors.js';
import { loaderOf, rowsById } from '../../api/loader.js';
import type { Transaction } from '../../db/client.js';
import { Prisma } from '../../db/generated/client.js';
import { lockExclusive, lockShared } from '../../db/locks.js';
import { type List, readAll } from '../../db/paging/list.js';
import { sqlList } from '../../db/paging/sql-list.js';
import { prepared } from '../../db/prepared.js';
import { columnsOf, sql, type Sql } from '../../db/sql.js';
import { quote } from '../../formats/format-error.js';
import { readSuiteDefinition } from '../../formats/suite/definition.js';
import { storeDefinition } from './store-definition.js';
import type { Metric, Suite } from './suite.js';

const lockName = (name: string): string => `suite ${name}`;

export function noSuchSuite(name: string): never {
  throw notFound(
    `There is no suite named ${quote(name)}; list the suites to check the name, or load its file with --schemas`,
  );
}

const METRIC_COLUMNS = columnsOf('metric', Prisma.MetricScalarFieldEnum);

export const SUITE_COLUMNS = sql`
  ${columnsOf('suite', Prisma.SuiteScalarFieldEnum)},
  (SELECT coalesce(json_agg(metric), '[]') FROM (
    SELECT ${METRIC_COLUMNS} FROM metric WHERE suite_id = suite.id ORDER BY position
  ) metric) AS metrics`;

// Nearly every request starts with this, so it goes round Prisma's query builder, which is slower.
const suiteNamed = (name: string): Sql => sql`SELECT ${SUITE_COLUMNS} FROM suite WHERE name = ${name}`;

const SUITE_NAMED = prepared(suiteNamed(''));

const selectSuite = async (tx: Transaction, name: string): Promise<Suite | null> =>
  (await tx.$queryRaw<Suite[]>(suiteNamed(name)))[0] ?? null;

export const loadSuite = loaderOf('suite', rowsById<Suite>(SUITE_COLUMNS, sql`suite`));

export const loadMetric = loaderOf('metric', rowsById<Metric>(METRIC_COLUMNS, sql`metric`));

export const findSuite = requires('read', async ({ db, budget, caller }, name: string) => {
  if (!seesSuite(caller, name)) return null;
  const lookUp = (): Promise<Suite[]> => db.lookUp({ ...SUITE_NAMED, values: [name] });
  const [suite = null] = await (budget?.admit(lookUp) ?? lookUp());
  budget?.countRead(sizeOf(suite));
  return suite;
});

export const getSuite = requires(
  'read',
  async (context, name: string) => (await findSuite(context, name)) ?? noSuchSuite(name),
);

export const listSuites = requires('read', ({ read, caller: { visibleSuites } }): List<Suite> =>
  sqlList<Suite>(read, {
    name: 'suites',
    select: SUITE_COLUMNS,
    from: sql`suite`,
    where: [visibleSuites && sql`name = ANY(${visibleSuites}::text[])`],
    sort: [{ column: sql`name`, of: (suite) => suite.name }],
  }),
);

export const allSuites = requires('read', async (context) => readAll(await listSuites(context)));

// Before the lock is taken, as having to wait for it would give a hidden suite away.
function authorizeWrite(caller: Caller, name: string): void {
  if (!seesSuite(caller, name)) noSuchSuite(name);
  authorizeSuite(caller, name);
}

/** The transaction of every write to a suite's data. The suite can neither change nor go until it ends. */
export async function writeToSuite<T>(
  { db, caller }: Context,
  name: string,
  work: (tx: Transaction, suite: Suite) => Promise<T>,
): Promise<T> {
  authorizeWrite(caller, name);
  return db.transaction(async (tx) => {
    await lockShared(tx, lockName(name));
    return work(tx, (await selectSuite(tx, name)) ?? noSuchSuite(name));
  });
}

/** The transaction of a change to the suite itself. It waits for the writes that are under way. */
export async function alterSuite<T>(
  { db, caller }: Context,
  name: string,
  work: (tx: Transaction, suite: Suite | null) => Promise<T>,
): Promise<T> {
  authorizeWrite(caller, name);
  return db.transaction(async (tx) => {
    await lockExclusive(tx, lockName(name));
    return work(tx, await selectSuite(tx, name));
  });
}

export const createSuite = requires('manage', (context, document: unknown) => {
  const definition = readSuiteDefinition(document);
  authorizeSuite(context.caller, definition.name);
  return alterSuite(context, definition.name, (tx, stored) => {
    if (stored)
      throw conflict(`A suite named '${stored.name}' exists already; update it, or choose another name`);
    return storeDefinition(tx, null, definition);
  });
});

export const updateSuite = requires('manage', (context, name: string, document: unknown) =>
  alterSuite(context, name, (tx, stored) => {
    if (!stored) noSuchSuite(name);
    const definition = readSuiteDefinition(document);
    if (definition.name !== name) {
      throw invalid(`The definition is named '${definition.name}', not '${name}'; a suite cannot be renamed`);
    }
    return storeDefinition(tx, stored, definition);
  }),
);
