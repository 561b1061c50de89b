import { expect, test } from '@jest/globals';
import { describeInBrowser } from '../support/browser.js';
import { commitReport, hashOf, lineTo } from '../support/commits.js';
import { makeSuite, range } from '../support/suite.js';
import { becomes, MARKUP, paramsOf, visit } from './support.js';

describeInBrowser('commits and branches', () => {
  test("a branch's run leads to its view, and a regression to its commits", async () => {
    const suite = await makeSuite({ repository: 'https://example.com/r' });
    for (const i of range(12))
      await suite.submit(
        commitReport(i, i, { subject: `Change ${i}` }, [{ name: 't', size: i < 11 ? 100 : 150 }]),
      );
    const commit = { branch: MARKUP, subject: MARKUP, author: MARKUP, ancestors: lineTo(4) };
    const uuid = await suite.submit(commitReport('a', 5, commit, [{ name: 't', size: 70 }]));

    const page = await visit(`/run?suite=${suite.name}&uuid=${uuid}`);
    const hrefOf = (name: string) =>
      page.getByRole('link', { name, exact: true }).first().getAttribute('href');
    expect(await hrefOf(MARKUP)).toBe(`https://example.com/r/commit/${hashOf('a')}`);
    await page.getByRole('link', { name: 'Graph of this machine' }).click();
    await page.getByText(`leaves the main line after ${hashOf(4).slice(0, 8)}`).waitFor();
    // With no metric or machine, those of the branch's latest run are taken.
    await page.goto(
      new URL(`/graph?suite=${suite.name}&branch=${encodeURIComponent(MARKUP)}`, page.url()).href,
    );
    await page.locator('[aria-busy=false]').waitFor();
    const tipAfter = async (key: string, words: string) => {
      await page.getByLabel('size by order').press(key);
      await becomes(() => page.locator('.tip').textContent(), expect.stringContaining(words));
    };
    await tipAfter('End', 'Change 11');
    await tipAfter('ArrowDown', `${MARKUP} · on the branch ${MARKUP}70 from 1 run`);
    await tipAfter('ArrowLeft', 'Change 4');
    await page.getByRole('combobox', { name: 'Branch' }).selectOption('Main line');
    expect(paramsOf(page, 'branch')).toEqual([]);

    await suite.examined();
    const [regression] = await suite.all('/regressions');
    await page.goto(new URL(`/regression?suite=${suite.name}&uuid=${regression.uuid}`, page.url()).href);
    expect(await hrefOf('Change 11')).toBe(`https://example.com/r/commit/${hashOf(11)}`);
    expect(await hrefOf('The commits between them')).toBe(
      `https://example.com/r/compare/${hashOf(10)}...${hashOf(11)}`,
    );
  });
});
