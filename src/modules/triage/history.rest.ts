import { builder } from '../../api/builder.js';
import { pageArgs, pageOf, toPage } from '../../api/rest/page.js';
import { route } from '../../api/rest/route.js';
import { restEnum, restInput, restObject } from '../../api/rest/types.js';
import { addNote, MAX_NOTE_LENGTH } from './actions.js';
import { ABOUT_ENTRY, HISTORY_KINDS, type HistoryEntry, historyOf } from './history.js';
import { getRegression } from './regressions.js';
import { ONE, regressionArgs, regressionAt, tag } from './regressions.rest.js';

const Kind = restEnum('HistoryKind', HISTORY_KINDS);

const Entry = restObject<HistoryEntry>(
  'HistoryEntry',
  'Something that happened to a regression. What does not apply to its kind is null.',
  (t) => ({
    at: t.expose('at', { type: 'DateTime', description: ABOUT_ENTRY.at }),
    by: t.exposeString('by', { nullable: true, description: ABOUT_ENTRY.by }),
    kind: t.expose('kind', { type: Kind }),
    from: t.exposeString('from', { nullable: true, description: ABOUT_ENTRY.from }),
    to: t.exposeString('to', { nullable: true, description: ABOUT_ENTRY.to }),
    text: t.exposeString('text', { nullable: true, description: ABOUT_ENTRY.text }),
    count: t.exposeInt('count', { nullable: true, description: ABOUT_ENTRY.count }),
    other_uuid: t.exposeString('otherUuid', { nullable: true, description: ABOUT_ENTRY.otherUuid }),
  }),
);

const EntryPage = pageOf('HistoryEntry', Entry);

const NoteBody = restInput(
  'NoteBody',
  'A note to leave.',
  (t) => ({
    text: t.string({ required: true, description: `Plain text, of up to ${MAX_NOTE_LENGTH} characters.` }),
  }),
  { text: 'The loop is no longer inlined.' },
);

builder.queryField('restListHistory', (t) =>
  t.field({
    ...route(`GET ${ONE}/history`, {
      service: getRegression,
      tag,
      summary: "List a regression's notes and all that has happened to it, oldest first",
    }),
    type: EntryPage,
    args: { ...regressionArgs(t.arg), ...pageArgs(t.arg) },
    resolve: async (_root, args, context) =>
      toPage(context, args, historyOf(context, await regressionAt(context, args))),
  }),
);

builder.mutationField('restAddNote', (t) =>
  t.field({
    ...route(`POST ${ONE}/notes`, {
      service: addNote,
      tag,
      summary: 'Leave a note on a regression',
      status: 201,
    }),
    type: Entry,
    args: { ...regressionArgs(t.arg), body: t.arg({ type: NoteBody, required: true }) },
    resolve: async (_root, { suite, uuid, body }, context) =>
      (await addNote(context, suite, uuid, body.text)).note,
  }),
);
