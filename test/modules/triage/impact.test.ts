import { expect, test } from '@jest/globals';
import { answer, refusal, shared } from '../../support/client.js';
import { report } from '../../support/suite.js';
import { triageSuite } from './support.js';

const titlesOf = (items: { title: string }[]) => items.map(({ title }) => title);

test('impact allows for the direction of a metric, zeros and signs, and pages through ties', async () => {
  const { suite, record, open } = await triageSuite(['a']);
  const worstFirst = [
    ['across zero', 'time', -1, 1, null],
    ['to zero', 'score', 5, 0, null],
    ['overflowing', 'time', 1e-300, 1e300, null],
    ['negative', 'time', -30, -10, 3],
    ['half the score', 'score', 10, 5, 2],
    ['twice the time', 'time', 5, 10, 2],
    ['a third more', 'time', 3, 4, 4 / 3],
    ['equal', 'time', 0, 0, 1],
    ['twice the score', 'score', 5, 10, 0.5],
    ['no time', 'time', 5, 0, null],
  ] as const;
  for (const [title, metric, old_value, new_value] of worstFirst.toReversed())
    await open([(await record({ metric, old_value, new_value })).uuid], { title });

  const listed = await suite.all('/regressions?sort=-impact&limit=1');
  expect(listed.map(({ title, worst_ratio }) => [title, worst_ratio])).toEqual(
    worstFirst.map((row) => [row[0], row[4]]),
  );
  expect(await suite.all('/regressions?sort=impact&limit=3')).toEqual(listed.toReversed());
  expect(await suite.all('/regressions?sort=-created_at&limit=3')).toEqual(listed);
  await refusal(400, suite.call('GET', '/regressions?sort=size'), 'created_at, impact');

  const changes = (query: string) =>
    suite.all(`/field-changes?status=assigned&limit=2&sort=-impact&${query}`);
  expect((await changes('')).map(({ new_value }) => new_value)).toEqual([
    1e300, 0, 1, -10, 10, 5, 4, 0, 10, 0,
  ]);
  expect((await changes('direction=improvement')).map(({ metric }) => metric)).toEqual(['time', 'score']);
  expect(await changes('direction=none')).toHaveLength(1);
  expect(await changes('before_time=2020-01-01')).toEqual([]);
});

test("a change's rank follows its metric when that changes direction", async () => {
  const { suite, record } = await triageSuite(['a']);
  await record({ new_value: 1 });
  const ranked = async (query = '') =>
    (await suite.all(`/field-changes?sort=-impact${query}`)).map(({ new_value }) => new_value);
  expect(await ranked()).toEqual([3, 1]);
  const metrics = suite.definition.metrics.map((metric) =>
    metric.name === 'time' ? { ...metric, bigger_is_better: true } : metric,
  );
  await answer(200, shared.rest('PUT', `/test-suites/${suite.name}`, { ...suite.definition, metrics }));
  expect([await ranked(), await ranked('&direction=improvement')]).toEqual([[1, 3], [3]]);
});

test('the ratio and the range follow the indicators, however they come and go', async () => {
  const { suite, record, open } = await triageSuite(['a']);
  for (const order of ['3', '10']) await suite.submit(report(order, [{ name: 'a', time: 1 }]));
  const wide = await record({ start_order: '1', end_order: '3' });
  const late = await record({ start_order: '2', end_order: '10', new_value: 4 });
  const apart = await record({ machine: 'm2', new_value: 8 });
  const { uuid, range, worst_ratio } = await open([wide.uuid, late.uuid]);
  expect([range, worst_ratio]).toEqual([{ start_order: '2', end_order: '3' }, 2]);

  const path = `/regressions/${uuid}`;
  await answer(201, suite.call('POST', `${path}/indicators`, { field_change_uuid: apart.uuid }));
  expect(await suite.get(path)).toMatchObject({ range: null, worst_ratio: 4 });
  const sorted = await suite.all(`${path}/indicators?sort=-impact&limit=1`);
  expect(sorted.map(({ new_value }) => new_value)).toEqual([8, 4, 3]);

  await answer(204, suite.call('DELETE', '/machines/m2'));
  expect(await suite.get(path)).toMatchObject({ range, worst_ratio: 2 });
  expect((await suite.all(`${path}/history`)).at(-1)).toMatchObject({
    kind: 'indicators_removed',
    text: 'time +300% in a on m2',
  });
  const split = await answer(201, suite.call('POST', `${path}/split`, { field_change_uuids: [late.uuid] }));
  expect([split.worst_ratio, (await suite.get(path)).worst_ratio]).toEqual([2, 1.5]);
});

test('a search takes each word as text, in either case, from the title, the bug or a note', async () => {
  const { suite, changes, open } = await triageSuite(['a']);
  const { uuid, created_at } = await open(changes, { title: 'Größe of a_b', bug: 'PR[7]' });
  await open(changes, { title: 'axb is 100x slower' });
  await answer(201, suite.call('POST', `/regressions/${uuid}/notes`, { text: 'Élan, 100% sure \\o/' }));
  await answer(200, suite.call('PATCH', `/regressions/${uuid}`, { assignee: ' parser team ' }));

  const find = async (query: Record<string, string>) =>
    titlesOf(await suite.all(`/regressions?${new URLSearchParams(query)}`));
  for (const q of ['a_b', '100%', 'GRÖßE élan pr[7]', '\\o/'])
    expect(await find({ q })).toEqual(['Größe of a_b']);
  for (const q of ['a.b', 'größe slower', '(', 'parser']) expect(await find({ q })).toEqual([]);
  expect(await find({ assignee: 'parser team' })).toEqual(['Größe of a_b']);
  expect(await find({ after_time: created_at })).toEqual(['axb is 100x slower']);
  expect(await find({ before_time: created_at })).toEqual([]);
  await refusal(400, suite.call('GET', '/regressions?after_time=yesterday'), 'ISO 8601');
});
