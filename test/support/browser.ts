import { afterAll, describe } from '@jest/globals';
import type { Browser } from 'playwright-core';
import { chromiumPath, launchChromium, NO_CHROMIUM } from './chromium.js';

if (!chromiumPath) {
  if (process.env.CI) throw new Error(NO_CHROMIUM);
  process.stderr.write(`${NO_CHROMIUM}, so the browser tests are skipped.\n`);
}

export const describeInBrowser = chromiumPath ? describe : describe.skip;

let browser: Promise<Browser> | undefined;
afterAll(async () => (await browser)?.close());

/** Opens a page in a fresh profile. `faults` gathers its uncaught errors and its requests to other origins. */
export async function openPage(url: string) {
  browser ??= launchChromium();
  const context = await (await browser).newContext({ viewport: { width: 1400, height: 900 } });
  const faults: string[] = [];
  const { origin } = new URL(url);
  // Not a route, which would hold up every request and turn the cache off. The browser can resolve no other host.
  context.on('request', (request) => {
    const address = new URL(request.url());
    if (address.protocol.startsWith('http') && address.origin !== origin)
      faults.push(`request to ${address.href}`);
  });
  const page = await context.newPage();
  page.on('pageerror', (error) => faults.push(error.message));
  await page.goto(url);
  return { page, faults };
}
