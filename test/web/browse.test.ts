import { expect, test } from '@jest/globals';
import type { Page } from 'playwright-core';
import { describeInBrowser } from '../support/browser.js';
import { answer, rest } from '../support/client.js';
import { commitReport, hashOf, lineTo } from '../support/commits.js';
import { raised, submitHistory } from '../support/history.js';
import { makeSuite, range, report, unique } from '../support/suite.js';
import { becomes, button, columnOf, MARKUP, paramsOf, visit } from './support.js';

const link = (page: Page, name: string) => page.getByRole('link', { name, exact: true });
const short = (name: string | number) => hashOf(name).slice(0, 8);

async function suiteWithBranch() {
  const suite = await makeSuite({ repository: 'https://example.com/r' });
  for (const i of range(4)) await suite.submit(commitReport(i, i, { subject: `Change ${i}` }));
  await suite.submit(commitReport('a', 3, { branch: MARKUP, subject: MARKUP, ancestors: lineTo(2) }));
  return suite;
}

describeInBrowser('browsing', () => {
  test('the search box is worked from the keyboard', async () => {
    const suite = await suiteWithBranch();
    const page = await visit(`/machines?suite=${suite.name}`);
    await link(page, 'm1').waitFor();
    const box = page.getByRole('combobox', { name: 'Search' });
    await page.keyboard.type('/change');
    await becomes(
      () => page.getByRole('listbox').getByRole('option').allInnerTexts(),
      [3, 2, 1, 0].map((i) => `${short(i)} Change ${i}`),
    );
    await page.keyboard.press('Escape');
    expect([await box.getAttribute('aria-expanded'), await box.inputValue()]).toEqual(['false', 'change']);
    await page.keyboard.press('ArrowDown');
    await page.getByText('4 results').waitFor();
    for (const key of ['ArrowUp', 'ArrowUp']) await page.keyboard.press(key);
    await becomes(
      async () => page.locator(`#${await box.getAttribute('aria-activedescendant')}`).innerText(),
      `${short(1)} Change 1`,
    );
    await page.keyboard.press('Enter');
    await page.getByRole('heading', { name: `Order ${short(1)}` }).waitFor();

    // Enter need not wait for the matches.
    await page.keyboard.type('/m1\n');
    await page.getByRole('heading', { name: 'Machine m1' }).waitFor();
    await page.keyboard.type('/t');
    await page.getByRole('group', { name: 'Tests' }).getByRole('option').click();
    await becomes(() => paramsOf(page, 'shown'), ['t::m1']);
    await box.fill('absent');
    await page.getByText(`Nothing in ${suite.name} matches`).waitFor();
  });

  test('a range lists its commits, and a deleted branch comes back from the trash', async () => {
    const suite = await suiteWithBranch();
    const page = await visit(`/orders?suite=${suite.name}&from=${hashOf(1)}&to=${hashOf('a')}`);
    await becomes(() => columnOf(page, 'Orders', 0), [`${short('a')} ${MARKUP}`, `${short(2)} Change 2`]);
    expect(await link(page, 'The repository lists every commit').getAttribute('href')).toBe(
      `https://example.com/r/compare/${hashOf(1)}...${hashOf('a')}`,
    );

    await link(page, 'Branches').click();
    await page.getByRole('table', { name: 'Branches' }).getByRole('rowheader').getByRole('link').click();
    await link(page, 'With the base').waitFor();
    await page.getByText('Delete', { exact: true }).click();
    page.once('dialog', (dialog) => void dialog.dismiss());
    await button(page, 'Delete the branch').click();
    expect(await suite.all('/branches')).toHaveLength(1);
    page.once('dialog', (dialog) => void dialog.accept());
    await button(page, 'Delete the branch').click();
    await page.getByText('only its main line').waitFor();

    await link(page, 'Trash').click();
    await button(page, 'Restore').click();
    await page.getByText('The trash is empty').waitFor();
    expect(await suite.all('/branches')).toMatchObject([{ name: MARKUP }]);

    await link(page, `the run of m1 at ${short('a')}`).click();
    await link(page, 'm1').click();
    await page.getByText('Rename or delete').click();
    await page.getByLabel('Name').fill('m2');
    await page.keyboard.press('Enter');
    await page.getByRole('heading', { name: 'Machine m2' }).waitFor();
    await becomes(
      () => columnOf(page, 'Runs', 0),
      [3, 2, 1, 0].map((i) => `${short(i)} Change ${i}`),
    );
  });

  test('orders that share a value share a page, and each takes its own tag', async () => {
    const suite = await makeSuite({
      run_fields: [
        { name: 'rev', order: true },
        { name: 'lib', order: true },
      ],
    });
    for (const lib of ['1', '2']) await suite.submit(report('7', undefined, { run: { lib } }));
    const page = await visit(`/order?suite=${suite.name}&value=7`);
    await becomes(() => page.getByRole('table', { name: 'Runs' }).count(), 2);
    await page.getByText('Tag or delete').first().click();
    await page.getByLabel('Tag').first().fill('v1');
    await page.keyboard.press('Enter');
    await becomes(async () => (await suite.all('/orders')).map(({ tag }) => tag), [null, 'v1']);
  });

  test('a key is made and revoked, and a page says what a limited key cannot do', async () => {
    const [suite, name] = [await makeSuite(), unique('key')];
    await answer(204, suite.call('DELETE', `/runs/${await suite.submit(report(1))}`));
    const page = await visit('/keys');
    await page.getByLabel('Name').fill(name);
    await page.getByLabel('Scope').selectOption('TRIAGE');
    await page.getByLabel('Only these suites').fill(suite.name);
    await button(page, 'Create the key').click();
    const token = await page.getByLabel('Copy it now').inputValue();

    const limited = await visit(`/trash?suite=${suite.name}`, { token });
    await limited.getByText(`has the triage scope, and is limited to ${suite.name}`).waitFor();
    expect(await button(limited, 'Restore').isDisabled()).toBe(true);
    await button(limited, 'More').click();
    await link(limited, 'Keys').click();
    await limited.getByText("This needs the 'admin' scope, and the key has 'triage'").waitFor();
    await limited.getByText('--scope admin').waitFor();
    await limited.goto(new URL('/machines?suite=nts', limited.url()).href);
    await limited.getByText(`is limited to ${suite.name}`).waitFor();

    const row = page.getByRole('row', { name });
    page.once('dialog', (dialog) => void dialog.accept());
    await button(row, 'Revoke').click();
    await row.getByText('Revoked').waitFor();
    await answer(401, rest('GET', '/', undefined, { token }));
  });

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

  test('the graph follows a link to a test that has since been renamed and archived', async () => {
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
