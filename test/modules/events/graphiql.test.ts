import { expect, test } from '@jest/globals';
import { describeInBrowser, openPage } from '../../support/browser.js';
import { shared } from '../../support/client.js';
import { makeSuite, makeToken, report } from '../../support/suite.js';
import { runsOf } from './support.js';

describeInBrowser('in a browser', () => {
  test('GraphiQL shows the events of a subscription', async () => {
    const suite = await makeSuite();
    const { page, faults } = await openPage(`${shared.url}/graphql`);
    await page.getByLabel('Token').fill(await makeToken('read'));
    await page.locator('.graphiql-query-editor .view-lines').click();
    await page.keyboard.press('ControlOrMeta+A');
    await page.keyboard.insertText(runsOf(suite).replace('subscription', 'subscription Watch'));
    await page.locator('.graphiql-tab-button').getByText('Watch').waitFor();

    const live = page.waitForResponse((each) => each.headers()['content-type'] === 'text/event-stream');
    await page.locator('.graphiql-execute-button').click();
    await live;
    await page
      .locator('.result-window')
      .getByText(await suite.submit(report('1')))
      .waitFor();
    expect(faults).toEqual([]);
  });
});
