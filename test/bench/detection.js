import console from 'node:console';
import { setTimeout as sleep } from 'node:timers/promises';
import { seeded } from '../../dist/stats/random.js';
import { median, reportOf, timed } from './support.js';

const TESTS = 6000;
const HISTORIES = [200, 1000];
const ROUNDS = 7;

/** How long a run takes to examine, against how long it takes to store, as the history grows. */
export async function benchDetection({ call }) {
  let order = 0;
  const { wobble } = seeded(1);
  let runnerNoise = 0;
  const nextReport = (slowdown = 1) =>
    reportOf(runnerNoise ? 'shared' : 'detection', order++, TESTS, slowdown * wobble(runnerNoise));
  async function load(length) {
    console.error(`Loading ${length} orders of ${TESTS} tests`);
    while (order < length) await call('POST', '/nts/runs?detect=false', nextReport());
    // The first examination also summarises the history that was loaded without one.
    await round(1);
  }

  async function round(slowdown) {
    const report = nextReport(slowdown);
    const store = await timed(() => call('POST', '/nts/runs', report));
    // A preflight touches no database, so the longest wait for one bounds how long the event loop was held.
    let held = 0;
    const examine = await timed(async () => {
      do {
        for (let i = 0; i < 10; i++) {
          held = Math.max(held, await timed(() => call('OPTIONS', '/')));
          await sleep(3);
        }
      } while ((await call('GET', '/nts/analysis')).pending > 0);
    });
    return { store, examine, held };
  }

  async function measure(count, slowdown) {
    const rounds = [];
    for (let i = 0; i < count; i++) rounds.push(await round(slowdown));
    const [store, examine] = ['store', 'examine'].map((key) => median(rounds.map((each) => each[key])));
    return {
      'store, ms': Math.round(store),
      'examine, ms': Math.round(examine),
      ratio: Number((examine / store).toFixed(1)),
      'longest wait, ms': Math.round(Math.max(...rounds.map(({ held }) => held))),
    };
  }

  const table = {};
  for (const length of HISTORIES) {
    await load(length);
    table[`${length} orders`] = await measure(ROUNDS, 1);
  }
  await measure(2, 1.3);
  table['every test regresses'] = await measure(3, 1.3);

  [order, runnerNoise] = [0, 0.1];
  await load(HISTORIES[0]);
  table['shared runners'] = await measure(ROUNDS, 1);

  console.log(`Detection, ${TESTS} tests a run (medians; the wait is the longest of all)`);
  console.table(table);
}
