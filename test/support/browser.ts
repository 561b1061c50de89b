import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { afterAll, describe } from '@jest/globals';
import { type Browser, chromium } from 'playwright-core';

const onPath = (name: string) =>
  (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name));

const executablePath =
  process.env.LNTQ_TEST_CHROMIUM ??
  ['chromium', 'chromium-browser', 'google-chrome'].flatMap(onPath).find((path) => existsSync(path));

if (!executablePath) {
  const message = 'No Chromium is on PATH or in LNTQ_TEST_CHROMIUM';
  if (process.env.CI) throw new Error(message);
  process.stderr.write(`${message}, so the browser tests are skipped.\n`);
}

export const describeInBrowser = executablePath ? describe : describe.skip;

let browser: Promise<Browser> | undefined;
afterAll(async () => (await browser)?.close());

/** Opens a page in a fresh profile. `faults` gathers its uncaught errors and its requests to other origins. */
export async function openPage(url: string) {
  browser ??= chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
  const context = await (await browser).newContext({ viewport: { width: 1400, height: 900 } });
  const faults: string[] = [];
  const { origin } = new URL(url);
  await context.route(
    (address) => address.protocol.startsWith('http') && address.origin !== origin,
    (route) => {
      faults.push(`request to ${route.request().url()}`);
      return route.abort();
    },
  );
  const page = await context.newPage();
  page.on('pageerror', (error) => faults.push(error.message));
  await page.goto(url);
  return { page, faults };
}
