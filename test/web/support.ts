import { afterEach, expect } from '@jest/globals';
import type { Locator, Page } from 'playwright-core';
import { eventually } from '../db/support.js';
import { openPage } from '../support/browser.js';
import { shared } from '../support/client.js';

const PATIENCE_MS = 20_000;

/** Text that would run, or load something, if a page took it for markup. */
export const MARKUP = '<img src=x onerror=alert(1)>&"';

const opened: Awaited<ReturnType<typeof openPage>>[] = [];
afterEach(async () => {
  for (const { page, faults } of opened.splice(0)) {
    expect(await page.locator('img').count()).toBe(0);
    await page.context().close();
    expect(faults).toEqual([]);
  }
});

/** Opens one of the pages, by a link that carries the token. No test may leave an error or a broken policy behind. */
export async function visit(path: string, { client = shared, token = client.adminToken } = {}) {
  const visited = await openPage(`${client.url}${path}${token && `#token=${token}`}`);
  const { page, faults } = visited;
  opened.push(visited);
  page.setDefaultTimeout(PATIENCE_MS);
  page.on('console', (message) => {
    if (message.text().includes('Content Security Policy')) faults.push(message.text());
  });
  return page;
}

/** Goes to another address as a link would, which is far cheaper than loading the page again. */
export const goWithin = (page: Page, path: string) =>
  page.evaluate((to) => {
    history.pushState(null, '', to);
    dispatchEvent(new PopStateEvent('popstate'));
  }, path);

/** Waits until `read` gives what is expected. */
export const becomes = (read: () => unknown, expected: unknown) =>
  eventually(async () => expect(await read()).toEqual(expected));

export const tableOf = (within: Page | Locator, name: string) =>
  within.getByRole('table', { name, exact: true });

/** The text of each cell, by row. */
export const cellsOf = (within: Page | Locator, name: string) =>
  tableOf(within, name)
    .locator('tbody tr')
    .evaluateAll((rows) => rows.map((row) => [...row.children].map((cell) => cell.textContent.trim())));

export const columnOf = async (within: Page | Locator, name: string, index: number) =>
  (await cellsOf(within, name)).map((row) => row[index]);

export const paramsOf = (page: Page, name: string) => new URL(page.url()).searchParams.getAll(name);

export const button = (within: Page | Locator, name: string) =>
  within.getByRole('button', { name, exact: true });
