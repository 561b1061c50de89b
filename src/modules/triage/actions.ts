import { requires } from '../../api/authorize.js';
import { invalid } from '../../api/errors.js';
import { asUuid } from '../../api/uuid.js';
import type { Transaction } from '../../db/client.js';
import type { Prisma } from '../../db/generated/client.js';
import { onlyRow } from '../../db/sql.js';
import { quote } from '../../formats/format-error.js';
import { isLongerThan } from '../../formats/syntax/text.js';
import type { Suite } from '../suites/suite.js';
import { selectFieldChanges } from './field-changes.js';
import { type Author, authorOf, editsBetween, record } from './history.js';
import { worstOf } from './impact.js';
import { noSuchRegression, type Regression, type RegressionState } from './regressions.js';
import { titleOf } from './title.js';
import { touch, triage } from './transaction.js';

/** What is absent stays as it is. A bug, an assignee or a culprit is cleared by null or an empty string. */
export interface RegressionDetails {
  title?: string | null;
  bug?: string | null;
  assignee?: string | null;
  culprit?: string | null;
  state?: RegressionState | null;
}

type Edit = Partial<Omit<Regression, 'id'>>;

const MAX_TEXT_LENGTH = 2_000;
export const MAX_NOTE_LENGTH = 10_000;

function refuseLong(name: string, text: string | null | undefined, limit: number): void {
  if (text && isLongerThan(text, limit))
    throw invalid(`The ${name} ${quote(text)} is over ${limit} characters`);
}

const orNull = (text: string | null | undefined): string | null => (text === '' ? null : (text ?? null));

function readDetails({ title, bug, assignee, culprit, state }: RegressionDetails): Edit {
  for (const [name, text] of Object.entries({ title, bug, assignee, culprit }))
    refuseLong(name, text, MAX_TEXT_LENGTH);
  return {
    ...(title?.trim() && { title }),
    ...(bug !== undefined && { bug: orNull(bug) }),
    ...(assignee !== undefined && { assignee: orNull(assignee?.trim()) }),
    ...(culprit !== undefined && { culprit: orNull(culprit?.trim()) }),
    ...(state && { state }),
  };
}

export function refuseEmpty(uuids: readonly string[], what: string): void {
  if (uuids.length === 0) throw invalid(`Name at least one ${what}`);
}

export async function selectRegression(tx: Transaction, suite: Suite, uuid: string): Promise<Regression> {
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

export const idsOf = (rows: readonly { id: number }[]): number[] => rows.map(({ id }) => id);

/** Stores a regression, and starts its history. */
export async function openRegression(
  tx: Transaction,
  by: Author,
  data: Prisma.RegressionUncheckedCreateInput,
): Promise<Regression> {
  const regression = await tx.regression.create({ data });
  await record(tx, by, [{ regressionId: regression.id, kind: 'opened', at: regression.createdAt }]);
  return regression;
}

/** Changes a regression, and adds what differs to its history. */
export async function editRegression(
  tx: Transaction,
  by: Author,
  stored: Regression,
  data: Edit,
): Promise<Regression> {
  await record(tx, by, editsBetween(stored, { ...stored, ...data }));
  return tx.regression.update({ where: { id: stored.id }, data });
}

export const createRegression = requires(
  'triage',
  (context, suiteName: string, uuids: readonly string[], details: RegressionDetails) =>
    triage(context, suiteName, async (tx, suite) => {
      refuseEmpty(uuids, 'field change');
      const changes = await selectFieldChanges(tx, suite, uuids);
      const { id, uuid } = await openRegression(tx, authorOf(context), {
        suiteId: suite.id,
        title: titleOf(worstOf(changes), changes.length),
        state: 'detected',
        ...readDetails(details),
      });
      await insertIndicators(tx, id, idsOf(changes));
      await touch(tx, suite, [id]);
      return selectRegression(tx, suite, uuid);
    }),
);

export const updateRegression = requires(
  'triage',
  (context, suiteName: string, uuid: string, details: RegressionDetails) =>
    triage(context, suiteName, async (tx, suite) => {
      const stored = await selectRegression(tx, suite, uuid);
      if (details.title?.trim() === '') throw invalid("A regression's title cannot be empty");
      await touch(tx, suite, [stored.id]);
      const hasNewState = details.state != null && details.state !== stored.state;
      const data = { ...readDetails(details), ...(hasNewState && { stateBeforeFix: null }) };
      return editRegression(tx, authorOf(context), stored, data);
    }),
);

export const addNote = requires('triage', (context, suiteName: string, uuid: string, text: string) =>
  triage(context, suiteName, async (tx, suite) => {
    const { id } = await selectRegression(tx, suite, uuid);
    if (text.trim() === '') throw invalid('A note cannot be empty');
    refuseLong('note', text, MAX_NOTE_LENGTH);
    // So that the detector never removes it, and the note with it.
    await touch(tx, suite, [id]);
    const note = onlyRow(await record(tx, authorOf(context), [{ regressionId: id, kind: 'note', text }]));
    return { note, regression: await selectRegression(tx, suite, uuid) };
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
