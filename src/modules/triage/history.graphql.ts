import { withScope } from '../../api/authorize.js';
import { builder } from '../../api/builder.js';
import { connectionArgs, connectionOf, toConnection } from '../../api/connection.js';
import { enumOf } from '../../api/enum.js';
import { SUITE_INPUT } from '../suites/graphql.js';
import { addNote, MAX_NOTE_LENGTH } from './actions.js';
import { ABOUT_ENTRY, HISTORY_KINDS, type HistoryEntry, historyOf } from './history.js';
import { RegressionType, UUID_INPUT } from './regressions.graphql.js';

const Kind = enumOf('HistoryKind', 'What happened to a regression.', HISTORY_KINDS);

const EntryType = builder.objectRef<HistoryEntry>('HistoryEntry').implement({
  description: 'Something that happened to a regression. What does not apply to its kind is null.',
  fields: (t) => ({
    at: t.expose('at', { type: 'DateTime', description: ABOUT_ENTRY.at }),
    by: t.exposeString('by', { nullable: true, description: ABOUT_ENTRY.by }),
    kind: t.expose('kind', { type: Kind, description: 'What happened.' }),
    from: t.exposeString('from', { nullable: true, description: ABOUT_ENTRY.from }),
    to: t.exposeString('to', { nullable: true, description: ABOUT_ENTRY.to }),
    text: t.exposeString('text', { nullable: true, description: ABOUT_ENTRY.text }),
    count: t.exposeInt('count', { nullable: true, description: ABOUT_ENTRY.count }),
    otherUuid: t.exposeString('otherUuid', { nullable: true, description: ABOUT_ENTRY.otherUuid }),
  }),
});

const EntryConnection = connectionOf<HistoryEntry>('HistoryEntry', EntryType);

builder.prismaObjectField(RegressionType, 'history', (t) =>
  t.field({
    type: EntryConnection,
    description: 'Its notes and all that has happened to it, oldest first.',
    args: connectionArgs(t.arg),
    resolve: (regression, args, context) => toConnection(context, args, historyOf(context, regression)),
  }),
);

builder.relayMutationField(
  'addNote',
  {
    description: 'A regression, and a note to leave on it.',
    inputFields: (t) => ({
      suite: t.string(SUITE_INPUT),
      uuid: t.string(UUID_INPUT),
      text: t.string({ required: true, description: `Plain text, of up to ${MAX_NOTE_LENGTH} characters.` }),
    }),
  },
  {
    description: withScope(addNote, "Adds a note to a regression's history."),
    resolve: (_root, { input }, context) => addNote(context, input.suite, input.uuid, input.text),
  },
  {
    description: 'A new note.',
    outputFields: (t) => ({
      note: t.expose('note', { type: EntryType, description: 'Its entry in the history.' }),
      regression: t.expose('regression', { type: RegressionType, description: 'The regression.' }),
    }),
  },
);
