// Plain JavaScript, because the benchmark loads it too.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import process from 'node:process';

export const NO_CHROMIUM = 'No Chromium is on PATH or in LNTQ_TEST_CHROMIUM';

const onPath = (name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name));

export const chromiumPath =
  process.env.LNTQ_TEST_CHROMIUM ??
  ['chromium', 'chromium-browser', 'google-chrome'].flatMap(onPath).find((path) => existsSync(path));

// Chromium keeps only the last such list, so the second line repeats those of Playwright's that matter here.
const UNWANTED = [
  // The address bar's pop-ups are two more pages, which every new profile would load.
  ...['WebUIOmniboxPopup', 'WebUIOmniboxAimPopup', 'WebUIOmniboxFullPopup', 'SpareRendererForSitePerProcess'],
  ...[
    'DestroyProfileOnBrowserClose',
    'HttpsUpgrades',
    'LensOverlay',
    'MediaRouter',
    'OptimizationHints',
    'PaintHolding',
    'Translate',
    'AvoidUnnecessaryBeforeUnloadCheckSync',
  ],
].join();

export async function launchChromium() {
  if (!chromiumPath) throw new Error(NO_CHROMIUM);
  // Not at the top, as the benchmark's other parts run without it.
  const { chromium } = await import('playwright-core');
  return chromium.launch({
    executablePath: chromiumPath,
    args: [
      '--disable-gpu',
      '--disable-quic',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost',
      `--disable-features=${UNWANTED}`,
    ],
  });
}
