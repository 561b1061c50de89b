import console from 'node:console';
import { MACHINE } from './history.js';
import { HISTORY_PATH, samplesPath, TESTS_PATH } from './reads.js';
import { mediansOf, rounded, testName } from './support.js';

const FLAT = 1.5;
const RUN_SORTS = ['submission', 'start_time', 'order'].flatMap((sort) => [sort, `-${sort}`]);
const TWENTY_TESTS = Array.from({ length: 20 }, (_, i) => `test=${testName(i * 97)}`).join('&');

/** The path of the last page, reached as a client reaches it. */
async function lastPage({ send }, first) {
  for (let path = first; ;) {
    const { next } = JSON.parse(await send('GET', path)).cursor;
    if (!next) return path;
    path = `${first}&cursor=${next}`;
  }
}

/** The same requests to the usual history and to a longer one, in turns. */
export async function benchGrowth(usual, long) {
  const histories = [usual, long];
  const scale = long.runs / usual.runs;
  const table = {};

  async function measure(name, target, works, options) {
    const [before, after] = await mediansOf(works, options);
    table[name] = {
      [`${usual.runs} runs, ms`]: rounded(before),
      [`${long.runs} runs, ms`]: rounded(after),
      ratio: rounded(after / before),
      target,
    };
  }
  async function measureRead(name, pathOf, target = FLAT) {
    const paths = [await pathOf(usual), await pathOf(long)];
    const works = histories.map((history, i) => () => history.send('GET', paths[i]));
    await measure(name, target, works, { rounds: 61 });
  }

  await measureRead('Tests of a machine and metric', () => TESTS_PATH);
  await measureRead("A run's samples", samplesPath);
  for (const sort of RUN_SORTS) {
    const first = `/api/v5/nts/runs?sort=${sort}`;
    await measureRead(`Runs by ${sort}, first page`, () => first);
    await measureRead(`Runs by ${sort}, last page`, (history) => lastPage(history, first));
  }
  await measureRead(
    'Newest 1,000 points of 20 tests',
    () => `/api/v5/nts/query?metric=execution_time&machine=${MACHINE}&${TWENTY_TESTS}&sort=-order&limit=1000`,
  );
  await measureRead("One test's whole history", () => HISTORY_PATH, scale);
  await measureRead('Every order', () => '/api/v5/nts/orders?limit=10000', scale);

  const submissions = histories.map(
    (history) => (report) => history.send('POST', '/api/v5/nts/runs?detect=false', report),
  );
  await measure('Submit one report', FLAT, submissions, {
    rounds: 15,
    warmUp: 2,
    before: (i) => histories[i].nextReport(),
  });

  console.log(`At ${scale} times the history`);
  console.table(table);
}
