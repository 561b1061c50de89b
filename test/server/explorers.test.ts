import { expect, test } from '@jest/globals';
import { describeInBrowser, openPage } from '../support/browser.js';
import { shared } from '../support/client.js';
import { makeSuite, makeToken, report } from '../support/suite.js';

describeInBrowser('in a browser', () => {
  test('GraphiQL takes a token, remembers it, and runs each example tab', async () => {
    const { page, faults } = await openPage(`${shared.url}/graphql`);
    async function run(name: string) {
      await page.locator('.graphiql-query-editor .view-lines').getByText(name, { exact: true }).waitFor();
      // GraphiQL takes in a tab's text some time after it shows it, and drops a click that comes sooner.
      for (let clicks = 1; ; clicks++) {
        const isOurs = (each) => each.request().postData()?.includes(`query ${name}`) ?? false;
        const response = page.waitForResponse(isOurs, { timeout: 3000 }).catch(() => undefined);
        await page.locator('.graphiql-execute-button').click();
        if ((await response) || clicks === 5) return (await response)?.json();
      }
    }
    expect((await run('WorstRegressions')).errors[0].extensions.code).toBe('UNAUTHORIZED');

    await page.getByLabel('Token').fill(await makeToken('read'));
    await page.reload();
    await page.getByRole('tab').first().waitFor();
    const tabs = await page.locator('.graphiql-tab-button').all();

    for (const tab of tabs) {
      await tab.click();
      const result = await run((await tab.textContent())!);
      expect(result).toEqual({ data: expect.any(Object) });
    }
    expect(tabs.length).toBeGreaterThanOrEqual(3);

    await page.locator('.result-window').getByText('"data"').waitFor();
    expect(faults).toEqual([]);
  });

  test('Swagger UI takes a token and runs a call', async () => {
    const suite = await makeSuite();
    const uuid = await suite.submit(report('1'));
    const { page, faults } = await openPage(`${shared.url}/api/v5/openapi/swagger-ui`);

    await page.getByRole('button', { name: 'Authorize', exact: true }).click();
    const dialog = page.locator('.modal-ux');
    await dialog.getByRole('textbox').fill(await makeToken('read'));
    await dialog.locator('button.authorize').click();
    await dialog.locator('button.btn-done').click();

    const operation = page.locator('#operations-Runs-listRuns');
    await operation.locator('.opblock-summary-control').click();
    await operation.getByPlaceholder('suite').fill(suite.name);
    await operation.getByRole('button', { name: 'Execute' }).click();
    expect(await operation.locator('.live-responses-table').textContent()).toContain(uuid);
    expect(faults).toEqual([]);
  });
});
