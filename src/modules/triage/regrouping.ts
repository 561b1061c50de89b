// Moving indicators into, out of and between regressions.
import { requires } from '../../api/authorize.js';
import { conflict, invalid, notFound } from '../../api/errors.js';
import { asUuid } from '../../api/uuid.js';
import type { Transaction } from '../../db/client.js';
import { onlyRow, sql, type Sql } from '../../db/sql.js';
import { quote } from '../../formats/format-error.js';
import {
  editRegression,
  idsOf,
  insertIndicators,
  openRegression,
  refuseEmpty,
  selectRegression,
} from './actions.js';
import { selectFieldChanges } from './field-changes.js';
import { authorOf, copyNotes, record, recordIndicators } from './history.js';
import { noSuchRegression, type Regression, REGRESSION_COLUMNS } from './regressions.js';
import { touch, triage } from './transaction.js';

function indicatorsIn(
  tx: Transaction,
  regressionIds: readonly number[],
): Promise<{ id: number; uuid: string }[]> {
  return tx.$queryRaw`
    SELECT field_change.id, uuid FROM indicator JOIN field_change ON field_change.id = field_change_id
    WHERE regression_id = ANY(${regressionIds}::int[]) ORDER BY indicator.id`;
}

const indicator = (regressionId: number, fieldChangeId: number): Sql =>
  sql`regression_id = ${regressionId} AND field_change_id = ${fieldChangeId}`;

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
      await tx.$executeRaw`DELETE FROM indicator WHERE regression_id = ANY(${idsOf(sources)}::int[])`;
      await copyNotes(tx, idsOf(sources), regression.id);

      const by = authorOf(context);
      await record(
        tx,
        by,
        sources.flatMap(({ id, uuid: otherUuid }) => [
          { regressionId: regression.id, kind: 'merged', otherUuid },
          { regressionId: id, kind: 'merged_into', otherUuid: regression.uuid },
        ]),
      );
      const emptied: Regression[] = [];
      for (const source of sources)
        emptied.push(await editRegression(tx, by, source, { state: 'ignored', stateBeforeFix: null }));
      const first = (field: 'assignee' | 'culprit'): string | null =>
        [regression, ...sources].find((each) => each[field] !== null)?.[field] ?? null;
      const kept = { bug: regression.bug ?? bug, assignee: first('assignee'), culprit: first('culprit') };
      return {
        regression: await editRegression(tx, by, regression, { state, stateBeforeFix, ...kept }),
        sources: emptied,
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

      // Not the culprit, since a split says that the cause is another.
      const { title, bug, assignee, state, stateBeforeFix, wasFixed } = source;
      const data = { suiteId: suite.id, title, bug, assignee, state, stateBeforeFix, wasFixed };
      const regression = await openRegression(tx, authorOf(context), data);
      await touch(tx, suite, [source.id, regression.id]);
      await tx.$executeRaw`
      UPDATE indicator SET regression_id = ${regression.id}
      WHERE regression_id = ${source.id} AND field_change_id = ANY(${[...moved]}::int[])`;
      await record(tx, authorOf(context), [
        { regressionId: source.id, kind: 'split', otherUuid: regression.uuid, count: moved.size },
        { regressionId: regression.id, kind: 'split_from', otherUuid: source.uuid, count: moved.size },
      ]);
      return {
        regression: await selectRegression(tx, suite, regression.uuid),
        source: await selectRegression(tx, suite, uuid),
      };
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
      await recordIndicators(
        tx,
        authorOf(context),
        'indicators_added',
        indicator(regression.id, fieldChange.id),
      );
      return { regression: await selectRegression(tx, suite, uuid), fieldChange };
    }),
);

export const removeIndicator = requires(
  'triage',
  (context, suiteName: string, uuid: string, changeUuid: string) =>
    triage(context, suiteName, async (tx, suite) => {
      const regression = await selectRegression(tx, suite, uuid);
      const fieldChange = onlyRow(await selectFieldChanges(tx, suite, [changeUuid]));
      await touch(tx, suite, [regression.id]);
      await recordIndicators(
        tx,
        authorOf(context),
        'indicators_removed',
        indicator(regression.id, fieldChange.id),
      );
      const { count } = await tx.indicator.deleteMany({
        where: { regressionId: regression.id, fieldChangeId: fieldChange.id },
      });
      if (count === 0) throw notFound(`Regression ${regression.uuid} has no indicator ${fieldChange.uuid}`);
      return { regression: await selectRegression(tx, suite, uuid), fieldChange };
    }),
);
