import { expect, test } from '@jest/globals';
import { answer } from '../../support/client.js';
import { makeDatabase, serveOn } from '../../support/database.js';
import { failure } from '../../support/graphql.js';
import { hold } from '../../support/hold.js';
import { range } from '../../support/suite.js';

test('a query of many searches is stopped at the time limit, and takes few connections till then', async () => {
  const database = await makeDatabase();
  const { client, stop } = await serveOn(database, ['--role', 'api']);
  const lock = await hold(database.url, 'LOCK TABLE machine');
  try {
    const light = client.query('{ suite(name: "nts") { machines { totalCount } } }');
    await lock.reached();
    // Lists as arguments are not batched, so each of these is a statement.
    const trends = range(30).map(
      (i) => `a${i}: trends(metric: "execution_time", machines: ["m${i}"]) { value }`,
    );
    const heavy = client.graphqlResult(`{ suite(name: "nts") { ${trends.join(' ')} } }`);
    await lock.reached(5);
    await answer(200, client.rest('GET', '/nts/tests'));
    await failure('VALIDATION_ERROR', heavy, 'time limit of 4 s');
    await lock.release();
    expect(await light).toEqual({ suite: { machines: { totalCount: 0 } } });
  } finally {
    await lock.release();
    await stop();
    await database.close();
  }
});
