import { readFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import { query } from '../../db/support.js';
import { sharedRunners } from '../../stats/support.js';
import { answer } from '../../support/client.js';
import { changesOf, spansOf, submitHistory } from '../../support/history.js';
import { serveRelease } from '../../support/releases.js';
import { makeSuite, suiteNamed } from '../../support/suite.js';

const MIGRATION = new URL('../../../prisma/migrations/0007_inherited_history/migration.sql', import.meta.url);

test('an upgrade leaves triage as it is, and raises old history only when asked', async () => {
  const { client, database, close } = await serveRelease('46c122a');
  const examineAgain = (suite) => answer(202, suite.call('POST', '/analysis')).then(suite.examined);
  try {
    const app = suiteNamed('app', client);
    const triage = async () => [await app.all('/regressions'), await changesOf(app)];
    const before = await triage();
    await submitHistory(app, 42, 43, () => [{ name: 'steady', size: 100 }], { machine: 'x86' });
    expect(await triage()).toEqual(before);
    await examineAgain(app);
    expect(await triage()).toEqual(before);

    // The release's record has no shared runners, so their history is marked as inherited as the migration does it.
    const [suite, rows] = [await makeSuite({}, client), sharedRunners(1, 58, 12)];
    const isSlow = (test, order) => (test === 3 && order >= 25) || (test === 4 && order >= 48);
    const testsAt = (i) =>
      rows[i]!.map((time, test) => ({ name: `t${test}`, time: time * (isSlow(test, i) ? 1.2 : 1) }));
    await submitHistory(suite, 0, 50, testsAt, { query: '?detect=false' });
    await query(database.url, /^UPDATE .*/m.exec(readFileSync(MIGRATION, 'utf8'))![0]);
    await submitHistory(suite, 50, 58, testsAt);
    expect(await spansOf(suite)).toEqual(['t4 47-48 regression']);
    await examineAgain(suite);
    expect(await spansOf(suite)).toEqual(['t3 24-25 regression', 't4 47-48 regression']);
  } finally {
    await close();
  }
});
