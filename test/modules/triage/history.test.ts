import { expect, test } from '@jest/globals';
import { answer, refusal, shared } from '../../support/client.js';
import { raised, submitHistory } from '../../support/history.js';
import { makeSuite, type TestSuite, unique } from '../../support/suite.js';
import { triageSuite, UNKNOWN } from './support.js';

const historyOf = (suite: TestSuite, uuid: string) => suite.all(`/regressions/${uuid}/history?limit=3`);

const linesOf = async (suite: TestSuite, uuid: string) =>
  (await historyOf(suite, uuid)).map(({ kind, from, to, text }) =>
    [kind, from, to, text].filter((part) => part !== null).join(' '),
  );

test('each edit is kept with the name of its key, and one that is refused or changes nothing is not', async () => {
  const { suite, changes, open } = await triageSuite(['a', 'b']);
  const name = unique('on-call');
  const { key: token } = await answer(201, shared.rest('POST', '/admin/api-keys', { name, scope: 'triage' }));
  const { uuid } = await open(changes.slice(0, 1), { title: 'Old' });
  const call = (method: string, path: string, body?: unknown) =>
    suite.call(method, `/regressions/${uuid}${path}`, body, { token });

  const edit = { title: 'New', bug: '7', assignee: 'parser team', culprit: '2', state: 'active' };
  const edited = await answer(200, call('PATCH', '', edit));
  expect(edited).toMatchObject(edit);
  expect(await answer(200, call('PATCH', '', edit))).toEqual(edited);
  await answer(200, call('PATCH', '', { assignee: null, culprit: '' }));
  await answer(201, call('POST', '/indicators', { field_change_uuid: changes[1] }));
  await refusal(409, call('POST', '/indicators', { field_change_uuid: changes[1] }));
  await answer(204, call('DELETE', `/indicators/${changes[0]}`));
  for (const text of [' \n', 'x'.repeat(10_001), 'a\0b'])
    await refusal(400, call('POST', '/notes', { text }));
  await refusal(404, suite.call('POST', `/regressions/${UNKNOWN}/notes`, { text: 'Lost' }));
  const note = await answer(201, call('POST', '/notes', { text: "Two\nlines, '😀'" }));

  expect(await linesOf(suite, uuid)).toEqual([
    'opened',
    'title Old New',
    'bug 7',
    'assignee parser team',
    'culprit 2',
    'state detected active',
    'assignee parser team',
    'culprit 2',
    'indicators_added time +50% in b on m1',
    'indicators_removed time +50% in a on m1',
    "note Two\nlines, '😀'",
  ]);
  expect(new Set((await historyOf(suite, uuid)).slice(1).map(({ by }) => by))).toEqual(new Set([name]));
  expect(await suite.get(`/regressions/${uuid}`)).toMatchObject({ updated_at: note.at, assignee: null });
});

test('a merge carries notes, the assignee and the culprit along, and both sides tell of merges and splits', async () => {
  const { suite, changes, open } = await triageSuite(['a', 'b']);
  const [one, two] = [(await open(changes.slice(0, 1))).uuid, (await open(changes.slice(1))).uuid];
  const merge = (into: string, source: string) =>
    answer(200, suite.call('POST', `/regressions/${into}/merge`, { source_regression_uuids: [source] }));
  await answer(200, suite.call('PATCH', `/regressions/${two}`, { assignee: 'parser team', culprit: '2' }));
  const note = await answer(201, suite.call('POST', `/regressions/${two}/notes`, { text: 'Inlining' }));

  expect(await merge(one, two)).toMatchObject({ assignee: 'parser team', culprit: '2' });
  expect((await historyOf(suite, one)).slice(1, 3)).toMatchObject([
    { ...note, other_uuid: two },
    { kind: 'merged', other_uuid: two },
  ]);
  await merge(two, one);
  const split = await answer(
    201,
    suite.call('POST', `/regressions/${two}/split`, { field_change_uuids: changes.slice(1) }),
  );
  expect(split).toMatchObject({ assignee: 'parser team', culprit: null });
  expect(await linesOf(suite, split.uuid)).toEqual(['opened', 'split_from']);
  expect((await linesOf(suite, two)).slice(3)).toEqual([
    'note Inlining',
    'merged_into',
    'state detected ignored',
    'merged',
    'state ignored detected',
    'split',
  ]);
});

test('the detector signs with null, and keeps a regression that has only a note', async () => {
  const suite = await makeSuite();
  const testsAt = (order: number) => [raised('a', order, 10, 13)];
  await submitHistory(suite, 0, 13, testsAt);
  const [{ uuid }] = await suite.all('/regressions');
  await answer(201, suite.call('POST', `/regressions/${uuid}/notes`, { text: 'Looking' }));
  await submitHistory(suite, 0, 13, testsAt, { machine: 'm2' });
  await submitHistory(suite, 13, 19, testsAt, { machine: 'm2' });
  await submitHistory(suite, 13, 19, testsAt);

  expect(await linesOf(suite, uuid)).toEqual([
    'opened',
    'note Looking',
    'indicators_added size +20% in a on m2',
    'indicators_removed size +20% in a on m2',
    'state detected detected_fixed',
  ]);
  expect((await historyOf(suite, uuid)).filter(({ by }) => by !== null)).toMatchObject([{ kind: 'note' }]);
});
