import { describe, expect, test } from '@jest/globals';
import { answer, http } from '../support/client.js';
import { operationsAt, servedDocument, servedOperations } from '../support/openapi.js';
import { SAMPLE_PROFILE, version1Profile } from '../support/profiles.js';
import { makeSuite, makeToken, report } from '../support/suite.js';

const document = await servedDocument();
const operations = await servedOperations();
const guide = await http('GET', '/llms.txt', { token: null });

const SCOPES: string[] = document.components.schemas.Scope.enum;
const words = expect.stringMatching(/\w+ \w+/);

describe('the OpenAPI document', () => {
  test.each(operations)('explains $method $path', (operation) => {
    const {
      summary,
      description,
      security,
      parameters,
      responses,
      requestBody,
      'x-scope': scope,
    } = operation;
    expect(summary).toEqual(words);
    expect(SCOPES).toContain(scope);
    expect(description).toContain(`\`${scope}\` scope`);
    expect(security).toEqual([{ apiKey: [] }]);

    for (const parameter of parameters) expect(parameter).toEqual({ ...parameter, description: words });
    const inPath = parameters.filter((each: any) => each.in === 'path').map((each: any) => each.name);
    expect(inPath.sort()).toEqual((operation.path.match(/(?<={)\w+/g) ?? []).sort());

    const refusals = Object.keys(responses)
      .map(Number)
      .filter((status) => status >= 400);
    expect(refusals).toEqual(expect.arrayContaining([400, 401, 500, 503]));
    // Any key may read, so a reading operation is forbidden only when it is given a report to compare.
    expect(refusals.includes(403)).toBe(scope !== 'read' || operation.operationId === 'compare');
    if (inPath.length > 0) expect(refusals).toContain(404);
    if (requestBody) expect(refusals).toContain(413);
    for (const status of refusals) {
      expect(document.components.responses[responses[status].$ref.split('/').at(-1)]).toMatchObject({
        description: words,
        content: { 'application/json': { schema: { $ref: '#/components/schemas/Error' } } },
      });
    }
  });
});

describe('/llms.txt', () => {
  test('is a page of plain text that needs no key and explains each scope', () => {
    expect(guide.status).toBe(200);
    expect(guide.headers.get('content-type')).toBe('text/plain; charset=utf-8');
    expect(guide.text.length).toBeLessThan(5000);
    for (const scope of SCOPES) expect(guide.text).toContain(`- ${scope}: `);
  });

  const calls = [...guide.text.matchAll(/\b(GET|POST|PUT|PATCH|DELETE) (\/[^\s?]*)\??(\S*)/g)];

  test.each(calls.map((match) => match.slice(1)))('names a real call: %s %s', async (method, path, query) => {
    // A name with bare slashes would let a wrong path fit another operation.
    const depthOf = (text: string) => text.replace('/api/v5', '').split('/').length;
    const found = (await operationsAt(method, path)).filter((each) => depthOf(each.path) === depthOf(path));
    expect(found).toHaveLength(1);
    const known = found[0].parameters
      .filter((each: any) => each.in === 'query')
      .map((each: any) => each.name);
    expect(known).toEqual(expect.arrayContaining([...new URLSearchParams(query).keys()]));
  });

  /** A suite with one regression, in which the last instruction of `main` took most of the added cycles. */
  async function regressedSuite() {
    const slower = structuredClone(SAMPLE_PROFILE);
    const [other, main] = slower.functions;
    slower.counters.cycles! *= 2;
    other!.counters.cycles = 31.25;
    main!.counters.cycles = 68.75;
    main!.instructions[0]!.counters.cycles = 25;
    main!.instructions[1]!.counters.cycles = 75;

    const suite = await makeSuite();
    const [machine, test] = ['arm 64', 'geo/divide'];
    for (const [rev, time, profile] of [
      [10, 1, SAMPLE_PROFILE],
      [11, 2, slower],
    ] as const) {
      const result = { name: test, time, profile: version1Profile(profile).toString('base64') };
      await suite.submit(report(rev, [result], { machine }), '?detect=false');
    }
    const step = { old_value: 1, new_value: 2, start_order: '10', end_order: '11' };
    const change = await answer(
      201,
      suite.call('POST', '/field-changes', { machine, test, metric: 'time', ...step }),
    );
    await answer(201, suite.call('POST', '/regressions', { field_change_uuids: [change.uuid] }));
    return suite.name;
  }

  test('has steps that lead from a regression to the instruction that got hotter', async () => {
    const suite = await regressedSuite();
    const token = await makeToken('read');
    const steps = [...guide.text.matchAll(/^\d\. GET (\S+)/gm)].map((match) => match[1]!);
    expect(steps).toHaveLength(7);
    function step(number: number, values: Record<string, string> = {}) {
      const path = steps[number - 1]!.replace(/{(\w+)}/g, (_, name) =>
        encodeURIComponent({ suite, ...values }[name as string]!),
      );
      return answer(200, http('GET', path, { token }));
    }

    expect((await step(1)).test_suites.map(({ name }: any) => name)).toContain(suite);
    const [regression] = (await step(2)).items;
    const [{ machine, test, direction, start_order, end_order }] = (
      await step(3, { regression: regression.uuid })
    ).items;
    expect(direction).toBe('regression');

    async function profileAt(order: string) {
      const run = (await step(4, { machine, order })).items[0].uuid;
      const total = (await step(5, { run, test })).counters.cycles;
      const { functions } = await step(6, { run, test });
      return { run, functions: cyclesBy('name', functions, total) };
    }
    const [before, after] = [await profileAt(start_order), await profileAt(end_order)];
    const name = grewMost(before.functions, after.functions);
    expect(name).toBe('main');

    async function instructionsIn({ run, functions }: typeof before) {
      const { instructions } = await step(7, { run, test, function: name });
      return cyclesBy('text', instructions, functions[name]!);
    }
    expect(grewMost(await instructionsIn(before), await instructionsIn(after))).toBe('ret');
  });
});

type Cycles = Record<string, number>;

function cyclesBy(key: string, rows: any[], total: number): Cycles {
  return Object.fromEntries(rows.map((row) => [row[key], (row.counters.cycles * total) / 100]));
}

function grewMost(before: Cycles, after: Cycles): string {
  const growth = (key: string) => after[key]! - before[key]!;
  return Object.keys(after).sort((a, b) => growth(b) - growth(a))[0]!;
}
