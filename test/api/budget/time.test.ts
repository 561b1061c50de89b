import { expect, test } from '@jest/globals';
import { answer } from '../../support/client.js';
import { makeDatabase, serveOn } from '../../support/database.js';
import { failure } from '../../support/graphql.js';
import { hold } from '../../support/hold.js';
import { range } from '../../support/suite.js';

test('a query that repeats a scan takes few connections, and is stopped with its statements at the time limit', async () => {
  const database = await makeDatabase();
  const { client, stop } = await serveOn(database, ['--role', 'api']);
  const lock = await hold(database.url, 'LOCK TABLE machine');
  try {
    const light = client.query('{ suite(name: "nts") { machines { totalCount } tests { totalCount } } }');
    await lock.reached();
    // Lists as arguments are not batched, so each of these is a statement.
    const trends = range(30).map(
      (i) => `a${i}: trends(metric: "execution_time", machines: ["m${i}"]) { value }`,
    );
    const heavy = client.graphqlResult(`{ suite(name: "nts") { ${trends.join(' ')} } }`);
    await lock.reached(5);
    const pair = client.graphqlResult(
      '{ suite(name: "nts") { a: machines(namePrefix: "a") { totalCount } b: machines(namePrefix: "b") { totalCount } } }',
    );
    await lock.reached(6);
    await answer(200, client.rest('GET', '/nts/tests'));
    await failure('VALIDATION_ERROR', heavy, 'time limit of 4 s');
    await failure('VALIDATION_ERROR', pair, 'time limit of 4 s');
    await lock.eased(1);
    await lock.release();
    expect(await light).toEqual({ suite: { machines: { totalCount: 0 }, tests: { totalCount: 0 } } });
  } finally {
    await lock.release();
    await stop();
    await database.close();
  }
});
