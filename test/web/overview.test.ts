import { expect, test } from '@jest/globals';
import { describeInBrowser } from '../support/browser.js';
import { answer } from '../support/client.js';
import { raised, submitHistory } from '../support/history.js';
import { makeSuite, report } from '../support/suite.js';
import { becomes, MARKUP, paramsOf, visit } from './support.js';

describeInBrowser('the first page', () => {
  test('says what got worse and who has it, keeps older regressions, and owns up to unexamined runs', async () => {
    const suite = await makeSuite();
    await submitHistory(suite, 0, 11, (order) => [raised(MARKUP, order, 10)]);
    const [{ uuid, title }] = await suite.all('/regressions');
    await answer(
      200,
      suite.call('PATCH', `/regressions/${uuid}`, { assignee: 'parser team', culprit: '10' }),
    );
    const run = { start_time: new Date().toISOString() };
    await suite.submit(report(11, [{ name: 'broken', status: 1 }], { run }), '?detect=false');

    const page = await visit(`/?suite=${suite.name}&since=${run.start_time}`);
    const itemsOf = (name: string) => page.getByRole('list', { name }).getByRole('listitem').allInnerTexts();
    const story = expect.stringMatching(
      /\+20.0% worse.*100 → 120.*9\.\.10.*Culprit: 10.*Assignee: parser team/s,
    );
    await becomes(() => itemsOf('Older open regressions'), [story]);
    expect(await itemsOf('New regressions')).toEqual([]);
    await page.getByText('has not examined 1 run').waitFor();

    await page.getByLabel('Period').selectOption('The last week');
    await becomes(() => itemsOf('New regressions'), [story]);
    expect(await itemsOf('Newly failing tests')).toEqual([expect.stringContaining('broken on m1')]);
    await page.getByRole('link', { name: title, exact: true }).click();
    await becomes(() => paramsOf(page, 'uuid'), [uuid]);
  });
});
