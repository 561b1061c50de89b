import { requires } from '../../api/authorize.js';
import { conflict, invalid, notFound } from '../../api/errors.js';
import { asUuid } from '../../api/uuid.js';
import type { Transaction } from '../../db/client.js';
import { onlyRow } from '../../db/sql.js';
import { quote } from '../../formats/format-error.js';
import { isLongerThan } from '../../formats/syntax/text.js';
import type { Suite } from '../suites/suite.js';
import { selectFieldChanges } from './field-changes.js';
import {
  noSuchRegression,
  type Regression,
  REGRESSION_COLUMNS,
  type RegressionState,
} from './regressions.js';
import { titleOf, worstOf } from './title.js';
import { touch, triage } from './transaction.js';

/** What is absent stays as it is. A bug is cleared by null or an empty string. */
export interface RegressionDetails {
  title?: string | null;
  bug?: string | null;
  state?: RegressionState | null;
}

const MAX_TEXT_LENGTH = 2_000;

function readDetails({
  title,
  bug,
  state,
}: RegressionDetails): Partial<Pick<Regression, 'title' | 'bug' | 'state'>> {
  for (const [name, text] of Object.entries({ title, bug })) {
    if (text && isLongerThan(text, MAX_TEXT_LENGTH))
      throw invalid(`The ${name} ${quote(text)} is over ${MAX_TEXT_LENGTH} characters`);
  }
  return {
    ...(title?.trim() && { title }),
    ...(bug !== undefined && { bug: bug === '' ? null : bug }),
    ...(state && { state }),
  };
}

function refuseEmpty(uuids: readonly string[], what: string): void {
  if (uuids.length === 0) throw invalid(`Name at least one ${what}`);
}

async function selectRegression(tx: Transaction, suite: Suite, uuid: string): Promise<Regression> {
  return (
    (await tx.regression.findUnique({ where: { uuid: asUuid(uuid), suiteId: suite.id } })) ??
    noSuchRegression(suite, uuid)
  );
}

/** Adds those that are not there yet, and says how many they were. */
export function insertIndicators(
  tx: Transaction,
  regressionId: number,
  fieldChangeIds: readonly number[],
): Promise<number> {
  return tx.$executeRaw`
    INSERT INTO indicator (regression_id, field_change_id) SELECT ${regressionId}::int, unnest(${fieldChangeIds}::int[])
    ON CONFLICT DO NOTHING`;
}

function indicatorsIn(
  tx: Transaction,
  regressionIds: readonly number[],
): Promise<{ id: number; uuid: string }[]> {
  return tx.$queryRaw`
    SELECT field_change.id, uuid FROM indicator JOIN field_change ON field_change.id = field_change_id
    WHERE regression_id = ANY(${regressionIds}::int[]) ORDER BY indicator.id`;
}

const idsOf = (rows: readonly { id: number }[]): number[] => rows.map(({ id }) => id);

export const createRegression = requires(
  'triage',
  (context, suiteName: string, uuids: readonly string[], details: RegressionDetails) =>
    triage(context, suiteName, async (tx, suite) => {
      refuseEmpty(uuids, 'field change');
      const changes = await selectFieldChanges(tx, suite, uuids);
      const regression = await tx.regression.create({
        data: {
          suiteId: suite.id,
          title: titleOf(worstOf(changes), changes.length),
          state: 'detected',
          ...readDetails(details),
        },
      });
      await insertIndicators(tx, regression.id, idsOf(changes));
      await touch(tx, suite, [regression.id]);
      return regression;
    }),
);

export const updateRegression = requires(
  'triage',
  (context, suiteName: string, uuid: string, details: RegressionDetails) =>
    triage(context, suiteName, async (tx, suite) => {
      const { id, state } = await selectRegression(tx, suite, uuid);
      if (details.title?.trim() === '') throw invalid("A regression's title cannot be empty");
      await touch(tx, suite, [id]);
      const hasNewState = details.state != null && details.state !== state;
      const data = { ...readDetails(details), ...(hasNewState && { stateBeforeFix: null }) };
      return tx.regression.update({ where: { id }, data });
    }),
);

export const deleteRegression = requires('triage', (context, suiteName: string, uuid: string) =>
  triage(context, suiteName, async (tx, suite) => {
    const { id } = await selectRegression(tx, suite, uuid);
    // Its changes stay, and being touched are not grouped again.
    await touch(tx, suite, [id]);
    return tx.regression.delete({ where: { id } });
  }),
);

export const mergeRegressions = requires(
  'triage',
  (context, suiteName: string, uuid: string, sourceUuids: readonly string[]) =>
    triage(context, suiteName, async (tx, suite) => {
      const regression = await selectRegression(tx, suite, uuid);
      refuseEmpty(sourceUuids, 'regression to merge');
      const wanted = sourceUuids.map(asUuid);
      if (wanted.includes(regression.uuid))
        throw invalid(`Regression ${regression.uuid} cannot be merged into itself`);

      const sources = await tx.$queryRaw<Regression[]>`
      SELECT ${REGRESSION_COLUMNS} FROM regression WHERE suite_id = ${suite.id} AND uuid = ANY(${wanted}::uuid[]) ORDER BY id`;
      const found = new Set(sources.map((source) => source.uuid));
      for (const each of sourceUuids) if (!found.has(asUuid(each))) noSuchRegression(suite, each);

      await touch(tx, suite, idsOf([regression, ...sources]));
      // When two people merge in opposite directions, the second must not bury it all in an emptied regression.
      const wasEmptied =
        regression.state === 'ignored' &&
        (await tx.indicator.count({ where: { regressionId: regression.id } })) === 0;
      const { state, stateBeforeFix, bug } =
        (wasEmptied && sources.find((source) => source.state !== 'ignored')) || regression;

      await insertIndicators(tx, regression.id, idsOf(await indicatorsIn(tx, idsOf(sources))));
      await tx.$executeRaw`UPDATE regression SET state = 'ignored', state_before_fix = NULL WHERE id = ANY(${idsOf(sources)}::int[])`;
      await tx.$executeRaw`DELETE FROM indicator WHERE regression_id = ANY(${idsOf(sources)}::int[])`;
      return {
        regression: await tx.regression.update({
          where: { id: regression.id },
          data: { state, stateBeforeFix, bug: regression.bug ?? bug },
        }),
        sources: sources.map((source): Regression => ({ ...source, state: 'ignored' })),
      };
    }),
);

export const splitRegression = requires(
  'triage',
  (context, suiteName: string, uuid: string, uuids: readonly string[]) =>
    triage(context, suiteName, async (tx, suite) => {
      const source = await selectRegression(tx, suite, uuid);
      refuseEmpty(uuids, 'field change');
      const held = new Map((await indicatorsIn(tx, [source.id])).map((change) => [change.uuid, change.id]));
      const moved = new Set<number>();
      for (const each of uuids) {
        const id = held.get(asUuid(each));
        if (id === undefined)
          throw invalid(`Regression ${source.uuid} has no indicator ${quote(each)} to split off`);
        moved.add(id);
      }
      if (moved.size === held.size)
        throw invalid(`That is all of regression ${source.uuid}; a split must leave it an indicator`);

      const { title, bug, state, stateBeforeFix, wasFixed } = source;
      const regression = await tx.regression.create({
        data: { suiteId: suite.id, title, bug, state, stateBeforeFix, wasFixed },
      });
      await touch(tx, suite, [source.id, regression.id]);
      await tx.$executeRaw`
      UPDATE indicator SET regression_id = ${regression.id}
      WHERE regression_id = ${source.id} AND field_change_id = ANY(${[...moved]}::int[])`;
      return { regression, source };
    }),
);

export const addIndicator = requires(
  'triage',
  (context, suiteName: string, uuid: string, changeUuid: string) =>
    triage(context, suiteName, async (tx, suite) => {
      const regression = await selectRegression(tx, suite, uuid);
      const fieldChange = onlyRow(await selectFieldChanges(tx, suite, [changeUuid]));
      if ((await insertIndicators(tx, regression.id, [fieldChange.id])) === 0) {
        throw conflict(`Regression ${regression.uuid} already has the field change ${fieldChange.uuid}`);
      }
      await touch(tx, suite, [regression.id]);
      return { regression, fieldChange };
    }),
);

export const removeIndicator = requires(
  'triage',
  (context, suiteName: string, uuid: string, changeUuid: string) =>
    triage(context, suiteName, async (tx, suite) => {
      const regression = await selectRegression(tx, suite, uuid);
      const fieldChange = onlyRow(await selectFieldChanges(tx, suite, [changeUuid]));
      await touch(tx, suite, [regression.id]);
      const { count } = await tx.indicator.deleteMany({
        where: { regressionId: regression.id, fieldChangeId: fieldChange.id },
      });
      if (count === 0) throw notFound(`Regression ${regression.uuid} has no indicator ${fieldChange.uuid}`);
      return { regression, fieldChange };
    }),
);
