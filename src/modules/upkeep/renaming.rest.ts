import { builder } from '../../api/builder.js';
import { pathTo, route } from '../../api/rest/route.js';
import { pathArg, restInput, suiteArg } from '../../api/rest/types.js';
import { MACHINE_NAME, RestMachine } from '../machines/rest.js';
import { detailOf, TEST_NAME, TestDetail } from '../tests/rest.js';
import { ABOUT_MERGE, mergeMachines } from './merge-machines.js';
import { ABOUT_TEST_CHANGES, updateTest } from './update-test.js';

const TestPatch = restInput(
  'TestPatch',
  'What to change in a test.',
  (t) => ({
    name: t.string({ description: ABOUT_TEST_CHANGES.name }),
    archived: t.boolean({ description: ABOUT_TEST_CHANGES.archived }),
    drop_aliases: t.stringList({ description: ABOUT_TEST_CHANGES.dropAliases }),
  }),
  { name: 'sort/large' },
);

const MachineMerge = restInput(
  'MachineMerge',
  'The machine to merge in.',
  (t) => ({ source: t.string({ required: true, description: ABOUT_MERGE.source }) }),
  { source: 'builder-0' },
);

builder.mutationFields((t) => ({
  restUpdateTest: t.field({
    ...route('PATCH /:suite/tests/:name(.+)', {
      service: updateTest,
      tag: 'Tests',
      summary: 'Rename or archive a test',
      details: 'After a rename, `Location` has the new path.',
      refusals: [409],
    }),
    type: TestDetail,
    args: {
      ...suiteArg(t.arg),
      name: pathArg(t.arg, TEST_NAME),
      body: t.arg({ type: TestPatch, required: true }),
    },
    async resolve(_root, { suite, name, body }, context) {
      const changes = { name: body.name, isArchived: body.archived, dropAliases: body.drop_aliases };
      const { test } = await updateTest(context, suite, name, changes);
      if (test.name !== name) context.responseHeaders.location = pathTo(suite, 'tests', test.name);
      return detailOf(context, test);
    },
  }),
  restMergeMachines: t.field({
    ...route('POST /:suite/machines/:name/merge', {
      service: mergeMachines,
      tag: 'Machines',
      summary: "Move another machine's runs into this one",
      details: ABOUT_MERGE.effect,
      refusals: [409],
    }),
    type: RestMachine,
    args: {
      ...suiteArg(t.arg),
      name: pathArg(t.arg, MACHINE_NAME),
      body: t.arg({ type: MachineMerge, required: true }),
    },
    resolve: async (_root, { suite, name, body }, context) =>
      (await mergeMachines(context, suite, name, body.source)).machine,
  }),
}));
