import { expect, test } from '@jest/globals';
import { raised, submitHistory } from '../support/history.js';
import { describeInBrowser } from '../support/browser.js';
import { answer, shared } from '../support/client.js';
import { commitReport, hashOf } from '../support/commits.js';
import { makeSuite, makeToken, range, report, unique } from '../support/suite.js';
import { button, columnOf, becomes, MARKUP, paramsOf, visit } from './support.js';

/** Two tests regress at order 10, and one improves. */
const testsAt = (order: number) => [
  raised('a', order, 10),
  raised('b', order, 10),
  raised('faster', order, 0, 10),
];

describeInBrowser('triage', () => {
  test('the lists follow the detector, and regressions are merged and changes ignored there', async () => {
    const suite = await makeSuite();
    await submitHistory(suite, 0, 10, testsAt);
    const page = await visit(`/triage?suite=${suite.name}`);
    await page.getByText('No regression is open').waitFor();
    // Past the one load that follows connecting, so that only the stream can bring the news.
    await page
      .waitForResponse((response) => response.request().postDataJSON()?.operationName === 'ChangeCounts', {
        timeout: 1500,
      })
      .catch(() => undefined);

    await submitHistory(suite, 10, 14, testsAt);
    await becomes(() => columnOf(page, 'Regressions', 4), ['2']);
    await page.getByRole('link', { name: 'Improvements 1' }).click();
    await becomes(() => columnOf(page, 'Field changes', 4), ['-16.7% better']);

    await page.getByRole('checkbox').check();
    await button(page, 'Ignore').click();
    await page.getByText('No improvement is waiting').waitFor();
    await page.getByRole('link', { name: 'Ignored changes 1' }).click();
    await page.getByRole('checkbox').check();
    await button(page, 'Stop ignoring').click();
    await page.getByText('No field change is ignored').waitFor();
    await page.getByRole('link', { name: 'Improvements' }).click();
    await page.getByRole('checkbox').check();
    await button(page, 'Open a regression').click();
    await page.getByRole('heading', { name: '1 indicator' }).waitFor();

    await page.getByRole('link', { name: 'All regressions' }).click();
    await becomes(() => columnOf(page, 'Regressions', 4), ['2', '1']);
    await page.getByLabel('Sort').selectOption('Newest first');
    await becomes(() => columnOf(page, 'Regressions', 4), ['1', '2']);
    await page.getByRole('searchbox', { name: 'Words' }).fill('FASTER');
    await becomes(() => columnOf(page, 'Regressions', 4), ['1']);
    await page.getByRole('searchbox', { name: 'Words' }).clear();
    await becomes(() => columnOf(page, 'Regressions', 4), ['1', '2']);
    for (const box of await page.getByRole('checkbox').all()) await box.check();
    await button(page, 'Merge into the oldest').click();
    await becomes(() => columnOf(page, 'Regressions', 4), ['3']);

    const [{ uuid }] = await suite.all('/regressions?state=detected');
    await answer(204, suite.call('DELETE', `/regressions/${uuid}`));
    await page.getByText('No regression is open').waitFor();
    await page.getByRole('link', { name: 'Ignored 1' }).click();
    await becomes(() => columnOf(page, 'Regressions', 2), ['Ignored']);
  });

  test("the first page leads to a regression's commits, and it is assigned and noted there", async () => {
    const suite = await makeSuite({ repository: 'https://example.com/r' });
    const name = unique('slow');
    for (const i of range(14))
      await suite.submit(commitReport(i, i, { subject: `Change ${i} ${MARKUP}` }, [raised(name, i, 10)]));
    await suite.examined();
    const { key: token } = await answer(
      201,
      shared.rest('POST', '/admin/api-keys', { name: 'on-call', scope: 'triage', suites: [suite.name] }),
    );

    const page = await visit('/', { token });
    await page
      .getByRole('link', { name: `size +20% in ${name}` })
      .first()
      .click();
    const details = page.getByRole('region', { name: 'Details' });
    expect(await details.getByRole('link', { name: 'in the repository' }).getAttribute('href')).toBe(
      `https://example.com/r/compare/${hashOf(9)}...${hashOf(10)}`,
    );
    await details.getByRole('link', { name: `${hashOf(9).slice(0, 8)}..${hashOf(10).slice(0, 8)}` }).click();
    await page.getByRole('table').getByText(`Change 10 ${MARKUP}`).waitFor();
    await page.goBack();

    await page.getByLabel('Assignee').fill('parser team');
    await page.getByLabel('Culprit').fill(hashOf(10));
    await page.keyboard.press('Enter');
    await page.getByText('Assigned to parser team').waitFor();
    await page.getByRole('textbox', { name: 'Note' }).fill(MARKUP);
    await page.getByRole('link', { name: 'All regressions' }).click();
    await page.getByRole('link', { name: 'parser team' }).waitFor();
    await page.goBack();
    await button(page, 'Add note').click();
    const history = page.getByRole('list', { name: 'History' }).getByRole('listitem');
    await becomes(
      () => history.allInnerTexts(),
      [`on-call wrote`, 'on-call set the culprit', 'on-call set the assignee', 'The detector opened it'].map(
        (words) => expect.stringContaining(words),
      ),
    );
    expect(await history.locator('blockquote').innerText()).toBe(MARKUP);
    await becomes(() => page.getByRole('textbox', { name: 'Note' }).inputValue(), '');

    await page.getByRole('link', { name: 'All regressions' }).click();
    await page.getByRole('link', { name: 'parser team' }).waitFor();
    await page.getByLabel('Assignee').fill('parser');
    await page.getByText('No regression that matches').waitFor();
  });

  test('a regression is edited, split, merged and ignored, and keeps what is being typed', async () => {
    const suite = await makeSuite();
    await submitHistory(suite, 0, 14, testsAt);
    const [{ uuid }] = await suite.all('/regressions');
    const path = `/regressions/${uuid}`;
    const page = await visit(`/regression?suite=${suite.name}&uuid=${uuid}`, {
      token: await makeToken('read'),
    });
    const chart = page.getByRole('application', { name: /^a around/ });
    await chart.press('Home');
    expect(await page.getByRole('tooltip').innerText()).toBe('100 at 0');
    await chart.press('End');
    await becomes(() => page.getByRole('tooltip').innerText(), '120 at 13');

    await page.getByLabel('Title').fill(MARKUP);
    await page.getByLabel('State').selectOption('Active');
    await answer(200, suite.call('PATCH', path, { bug: 'javascript:alert(1)' }));
    await page.getByText('javascript:alert(1)', { exact: true }).waitFor();
    expect(await page.getByRole('link', { name: 'javascript' }).count()).toBe(0);

    await button(page, 'Save').click();
    await page.getByText("This needs the 'triage' scope").waitFor();
    await page.getByRole('textbox', { name: 'Token' }).fill(shared.adminToken);
    await button(page, 'Use it').click();
    await page.getByRole('heading', { name: MARKUP }).waitFor();
    expect(await suite.get(path)).toMatchObject({
      title: MARKUP,
      state: 'active',
      bug: 'javascript:alert(1)',
    });

    await page.getByLabel('Bug').fill('https://example.com/1');
    await page.keyboard.press('Enter');
    expect(await page.getByRole('link', { name: 'example.com' }).getAttribute('href')).toBe(
      'https://example.com/1',
    );

    await page.getByLabel('Select b on m1').check();
    await button(page, 'Split off the selected').click();
    await becomes(() => page.url().includes(uuid), false);
    await becomes(() => page.locator('article h3').allInnerTexts(), [expect.stringMatching(/^\s*b$/)]);
    await page.getByLabel('Another open regression').selectOption(uuid);
    await button(page, 'Merge it into this').click();
    await page.getByRole('heading', { name: '2 indicators' }).waitFor();
    await button(page, 'Ignore this regression').click();
    await becomes(
      async () => (await suite.all('/regressions')).map(({ state }) => state),
      ['ignored', 'ignored'],
    );
  });

  test('the first page says what got worse and who has it, keeps older regressions, and owns up to unexamined runs', async () => {
    const suite = await makeSuite();
    await submitHistory(suite, 0, 11, (order) => [raised(MARKUP, order, 10)]);
    const [{ uuid, title }] = await suite.all('/regressions');
    await answer(
      200,
      suite.call('PATCH', `/regressions/${uuid}`, { assignee: 'parser team', culprit: '10' }),
    );
    const run = { start_time: new Date().toISOString() };
    await suite.submit(
      report(
        11,
        [
          { name: 'broken', status: 1 },
          { name: MARKUP, size: 109 },
        ],
        { run },
      ),
      '?detect=false',
    );

    const page = await visit(`/?suite=${suite.name}&since=${run.start_time}`);
    const itemsOf = (name: string) => page.getByRole('list', { name }).getByRole('listitem').allInnerTexts();
    const story = expect.stringMatching(
      /\+20.0% worse.*100 → 120.*Measured 2026-03-01.*Latest: 109 \(\+9\.0%\).*9\.\.10.*Culprit: 10.*Assignee: parser team/s,
    );
    await becomes(() => itemsOf('Older open regressions'), [story]);
    expect(await itemsOf('New regressions')).toEqual([]);
    await page.getByText('has not examined 1 run').waitFor();

    await page.getByLabel('Period').selectOption('The last week');
    await becomes(() => itemsOf('New regressions'), [story]);
    expect(await itemsOf('Newly failing tests')).toEqual([expect.stringContaining('broken on m1')]);
    await page.getByRole('link', { name: title, exact: true }).click();
    await becomes(() => paramsOf(page, 'uuid'), [uuid]);
    await page.getByText('Latest: 109 (+9.0%)').first().waitFor();

    // Detection is too quick to catch at work, so one answer is made to say that it is behind.
    let isBehind = true;
    await page.route('**/graphql', async (route) => {
      if (!isBehind || route.request().postDataJSON().operationName !== 'SuiteDigest')
        return route.continue();
      isBehind = false;
      const json = await (await route.fetch()).json();
      json.data.suite.digest.analysis.pending = 2;
      await route.fulfill({ json });
    });
    await page.goBack();
    await page.getByText('has 2 changes to the data still to examine').waitFor();
  });
});
