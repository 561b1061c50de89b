import { test } from '@jest/globals';
import { describeInBrowser } from '../support/browser.js';
import { answer } from '../support/client.js';
import { raised, submitHistory } from '../support/history.js';
import { makeSuite } from '../support/suite.js';
import { becomes, paramsOf, visit } from './support.js';

describeInBrowser('the graph', () => {
  test('follows a link to a test that has since been renamed and archived', async () => {
    const suite = await makeSuite();
    await submitHistory(suite, 0, 3, (i) => [raised('old', i, 2), raised('other', i, 1)]);
    await answer(200, suite.call('PATCH', '/tests/old', { name: 'new', archived: true }));
    const page = await visit(
      `/graph?suite=${suite.name}&machine=m1&metric=size&test_filter=old&shown=old::m1`,
    );
    await becomes(() => paramsOf(page, 'shown'), ['new::m1']);
    await page.locator('[aria-busy=false]').waitFor();
    await page.getByLabel('size by order').press('End');
    await page.locator('.tip').getByText('120').first().waitFor();
  });
});
