/* global requestAnimationFrame, window */
import console from 'node:console';
import { gzipSync } from 'node:zlib';
import { launchChromium } from '../support/chromium.js';
import { mediansOf, reportOf, rounded, timed } from './support.js';

// Typed quickly, and then with pauses in which the page follows each key.
const KEY_GAPS_MS = [80, 300];
const TYPED = 'group-1 test-1';
const LONG_GRAPH = '/graph?suite=nts&metric=execution_time&machine=long';

/** The longest time between two frames while `work` runs. */
async function longestFrame(page, work) {
  await page.evaluate(() => {
    window.frameTimes = [];
    const note = (time) => window.frameTimes?.push(time) && requestAnimationFrame(note);
    requestAnimationFrame(note);
  });
  await work();
  const times = await page.evaluate(() => [window.frameTimes, (window.frameTimes = undefined)][0]);
  return Math.max(...times.slice(1).map((time, i) => time - times[i]));
}

export async function benchPages({ url, token, call, send }) {
  const browser = await launchChromium();
  const submit = (...report) => call('POST', '/nts/runs?detect=false', reportOf(...report));
  for (let order = 0; order < 1000; order++) await submit('long', order, 20);
  await submit('wide', 0, 6000);
  const { run_uuid: uuid } = await submit('wide', 1, 6000);
  const views = {
    'Graph, 20 tests over 1,000 orders': LONG_GRAPH,
    'Graph, a legend of 6,000 tests': '/graph?suite=nts&metric=execution_time&machine=wide',
    'Comparison of 6,000 tests': '/compare?suite=nts',
    'Run of 6,000 tests': `/run?suite=nts&uuid=${uuid}`,
  };

  async function load(page, path) {
    await page.goto(`${url}${path}#token=${token}`);
    await page.getByLabel('Filter tests').waitFor();
    await page.locator('[aria-busy=true]').waitFor({ state: 'detached' });
  }

  const table = {};
  for (const [name, path] of Object.entries(views)) {
    const page = await browser.newPage({ viewport: { width: 1400, height: 900 } });
    const filter = page.getByLabel('Filter tests');
    const loading = await timed(() => load(page, path));
    const idle = await longestFrame(page, () => page.waitForTimeout(1000));
    const typing = await longestFrame(page, async () => {
      for (const delay of KEY_GAPS_MS) {
        await filter.pressSequentially(TYPED, { delay });
        await filter.clear();
      }
    });
    table[name] = {
      'whole load, ms': rounded(loading),
      'longest frame, ms': rounded(typing),
      'when idle, ms': rounded(idle),
    };
    await page.close();
  }

  // Asking for an aggregate makes the graph fetch every sample.
  const page = await browser.newPage({ viewport: { width: 1400, height: 900 } });
  const [medians, samples] = await mediansOf(
    [LONG_GRAPH, `${LONG_GRAPH}&sample_agg=median`].map((path) => () => load(page, path)),
    { rounds: 5, warmUp: 1, before: () => page.goto('about:blank') },
  );
  await browser.close();

  const script = gzipSync(await send('GET', '/assets/main.js'));
  console.log(
    `Typing in the filter, in Chromium ${browser.version()}; the script is ${rounded(script.length / 1000)} kB gzipped`,
  );
  console.table(table);
  console.log(
    `The graph of 60,000 points loads in ${rounded(medians)} ms from medians and ${rounded(samples)} ms from samples: ` +
      `${rounded(medians / samples)} of the time`,
  );
}
