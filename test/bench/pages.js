/* global document, MutationObserver, requestAnimationFrame, window */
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

const submit = ({ call }, ...report) => call('POST', '/nts/runs?detect=false', reportOf(...report));

async function load({ url, token }, page, path) {
  await page.goto(`${url}${path}#token=${token}`);
  // Playwright's own waits look only twice a second after their first tries, which would blur the time.
  await page.evaluate(
    () =>
      new Promise((resolve) => {
        const observer = new MutationObserver(check);
        function check() {
          const labels = [...document.querySelectorAll('label')];
          if (document.querySelector('[aria-busy=true]')) return;
          if (!labels.some(({ textContent }) => textContent.includes('Filter tests'))) return;
          observer.disconnect();
          requestAnimationFrame(resolve);
        }
        observer.observe(document, { subtree: true, childList: true, attributeFilter: ['aria-busy'] });
        check();
      }),
  );
}

/** `release` is a server of the release that the graph's target is set against. */
export async function benchPages(server, release) {
  const browser = await launchChromium();
  for (const each of release ? [server, release] : [server])
    for (let order = 0; order < 1000; order++) await submit(each, 'long', order, 20);
  await submit(server, 'short', 0, 1);
  await submit(server, 'wide', 0, 6000);
  const { run_uuid: uuid } = await submit(server, 'wide', 1, 6000);
  const views = {
    'Graph, 20 tests over 1,000 orders': LONG_GRAPH,
    'Graph, a legend of 6,000 tests': '/graph?suite=nts&metric=execution_time&machine=wide',
    'Comparison of 6,000 tests': '/compare?suite=nts',
    'Run of 6,000 tests': `/run?suite=nts&uuid=${uuid}`,
  };

  const table = {};
  for (const [name, path] of Object.entries(views)) {
    const page = await browser.newPage({ viewport: { width: 1400, height: 900 } });
    const filter = page.getByLabel('Filter tests');
    const loading = await timed(() => load(server, page, path));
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

  const graphs = [
    ['60,000 points', server, LONG_GRAPH],
    // Asking for an aggregate makes the graph fetch every sample.
    ['The same, from every sample', server, `${LONG_GRAPH}&sample_agg=median`],
    ['One point, which is the cost of the page itself', server, LONG_GRAPH.replace('long', 'short')],
    ...(release ? [['60,000 points, in the release', release, LONG_GRAPH]] : []),
  ];
  const page = await browser.newPage({ viewport: { width: 1400, height: 900 } });
  const times = await mediansOf(
    graphs.map(
      ([, from, path]) =>
        () =>
          load(from, page, path),
    ),
    { rounds: 5, warmUp: 1, before: () => page.goto('about:blank') },
  );
  await browser.close();

  const script = gzipSync(await server.send('GET', '/assets/main.js'));
  console.log(
    `Typing in the filter, in Chromium ${browser.version()}; the script is ${rounded(script.length / 1000)} kB gzipped`,
  );
  console.table(table);
  console.log(
    release
      ? "Loading a graph; the first row's target is 0.25 of the release's time"
      : "Loading a graph; give --release to measure the first row against its target, 0.25 of the release's time",
  );
  const rowOf = (ms) => ({
    ms: rounded(ms),
    'of every sample': rounded(ms / times[1]),
    ...(release && { 'of the release': rounded(ms / times.at(-1)) }),
  });
  console.table(Object.fromEntries(graphs.map(([name], i) => [name, rowOf(times[i])])));
}
