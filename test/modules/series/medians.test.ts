import { expect, test } from '@jest/globals';
import { stopsOf } from '../../../src/modules/series/stops.js';
import { summariesAt } from '../../../src/modules/series/medians/cache.js';
import { getMachine } from '../../../src/modules/machines/service.js';
import { MAIN_LINE } from '../../../src/modules/orders/view.js';
import { getSuite } from '../../../src/modules/suites/service.js';
import { getMetric } from '../../../src/modules/suites/suite.js';
import { openDatabase } from '../../../src/server/database.js';
import { sharedDatabase } from '../../support/database.js';
import { makeSuite, range, report } from '../../support/suite.js';

// Through the API, this would take eleven such runs to show.
test('a summary that is built and sent in many parts comes back whole', async () => {
  const count = 21_000;
  const { name, submit } = await makeSuite();
  await submit(
    report(
      '1',
      range(count).map((i) => ({ name: String(1e5 + i), size: i })),
    ),
    '?detect=false',
  );

  const { context, close } = await openDatabase(undefined, sharedDatabase);
  try {
    const suite = await getSuite(context, name);
    const [metric, { id: machineId }] = [getMetric(suite, 'size'), await getMachine(context, suite, 'm1')];
    const stops = await stopsOf(context, 'last', {
      machineId,
      metricId: metric.id,
      view: MAIN_LINE,
      limit: 1,
    });
    const read = async () => (await summariesAt(context, suite, machineId, metric, stops))[0]!;
    const [built, cached] = [await read(), await read()];
    expect(cached.medians.join()).toBe(range(count).join());
    expect(cached.testIds.join()).toBe(built.testIds.join());
  } finally {
    await close();
  }
});
