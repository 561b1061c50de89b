import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { answer, rest } from '../../support/client.js';
import { rawHttp } from '../../support/raw-http.js';
import { makeSuite, report, unique } from '../../support/suite.js';

const openApi = await answer(200, rest('GET', '/openapi/openapi.json'));
const operations = Object.entries<any>(openApi.paths).flatMap(([path, methods]) =>
  Object.entries<any>(methods).map(([method, operation]) => ({ path, method, ...operation })),
);

const oddText = fc.oneof(
  fc.constantFrom(
    '',
    ' ',
    '\0',
    '..',
    '%',
    "'",
    '\\',
    '{"a"}',
    '__proto__',
    '$type',
    'null',
    'true',
    'A',
    'B',
  ),
  fc.constantFrom(
    '-1',
    '0',
    '1e999',
    '9'.repeat(40),
    '0000-01-01',
    '9999-12-31T23:59-23:59',
    'x'.repeat(9000),
  ),
  fc.constantFrom('one', 'time', 'rev', '-order', 'create', '2026-01-05'),
  fc.string({ unit: 'binary', maxLength: 6 }),
);

const oddValue = fc.oneof(
  oddText,
  fc.constantFrom(null, true, -1, 0.5, 2 ** 31, 2 ** 63, 1e308, '\ud800', [], {}, [null], [[]]),
  fc.dictionary(oddText, oddText, { maxKeys: 2 }),
  fc.jsonValue({ maxDepth: 2 }),
);

const encoded = oddText.map(encodeURIComponent);

/** `valid` with one part replaced or added, so that it gets past the checks of the other parts. */
function spoilt(valid: any): fc.Arbitrary<unknown> {
  if (typeof valid !== 'object') return oddValue;
  const withKey = (key: string, value: unknown) =>
    Array.isArray(valid) ? valid.with(Number(key), value) : { ...valid, [key]: value };
  return fc.oneof(
    Array.isArray(valid) ? oddValue : fc.tuple(oddText, oddValue).map(([key, value]) => withKey(key, value)),
    ...Object.keys(valid).map((key) => spoilt(valid[key]).map((value) => withKey(key, value))),
  );
}

test.each(operations)('no input to $method $path is a server error', async (operation) => {
  const suite = await makeSuite();
  const reportAt = (rev: string) =>
    report(rev, [{ name: 'one', time: [1, 2], status: 0, hash: 'h' }], { machine: 'one' });
  const uuid = await suite.submit(reportAt('one'));
  const order = { tag: 'v1', order_position: 1, author: 'Ada' };
  const validBodies: Record<string, object> = {
    createApiKey: { name: 'one', scope: 'read' },
    createSuite: { ...suite.definition, name: unique('s') },
    updateSuite: suite.definition,
    createMachine: { name: 'two', info: { os: 'linux' } },
    updateMachine: { name: 'one', info: { os: 'linux' } },
    createOrder: { rev: 'two', ...order },
    updateOrder: order,
    submitRun: reportAt('two'),
    queryPoints: {
      metric: 'time',
      test: ['one'],
      order: 'one',
      after_time: '2020-01-01',
      limit: 1,
      cursor: '',
    },
  };
  const validBody = validBodies[operation.operationId] ?? {};

  const validPart = (name: string) => {
    if (name === 'suite' || operation.path.startsWith('/test-suites')) return suite.name;
    return { uuid, metric: 'time' }[name] ?? 'one';
  };
  const parts = operation.parameters.map(({ name, required }: any) => [
    name,
    fc.oneof({ arbitrary: fc.constant(required ? validPart(name) : undefined), weight: 4 }, encoded),
  ]);
  const bodies = operation.requestBody
    ? fc.oneof({ arbitrary: spoilt(validBody), weight: 9 }, oddValue)
    : fc.constant(undefined);

  const neverFails = fc.asyncProperty(
    fc.record<any>(Object.fromEntries(parts)),
    bodies,
    async (values, body) => {
      const given = (place: string) =>
        operation.parameters
          .filter((parameter: any) => parameter.in === place && values[parameter.name] !== undefined)
          .map(({ name }: any) => [name, values[name]]);
      const path = operation.path.replace(/{(\w+)}/g, (_: string, name: string) => values[name]);
      const query = given('query').map((pair: string[]) => pair.join('='));
      const response = await rawHttp(operation.method.toUpperCase(), `/api/v5${path}?${query.join('&')}`, {
        headers: Object.fromEntries(given('header')),
        body: JSON.stringify(body),
      });
      expect(response.status).toBeLessThan(500);
      if (response.status >= 400) {
        expect(response.json).toEqual({ error: { code: expect.any(String), message: expect.any(String) } });
      }
    },
  );
  await fc.assert(neverFails, { seed: 5, numRuns: operation.requestBody ? 30 : 8 });
});
