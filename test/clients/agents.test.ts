import { describe, expect, test } from '@jest/globals';
import { answer, http } from '../support/client.js';
import { operationsAt, servedDocument, servedOperations } from '../support/openapi.js';
import { SAMPLE_PROFILE, version1Profile } from '../support/profiles.js';
import { makeSuite, makeToken, report, suiteNamed } from '../support/suite.js';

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
    expect(guide.text.length).toBeLessThan(6000);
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

  async function call(address: string, values: Record<string, string>, token: string, body?: object) {
    const [method, path] = address
      .replace(/{(\w+)}/g, (_, name) => encodeURIComponent(values[name]!))
      .split(' ');
    return answer(body ? 201 : 200, http(method!, path!, { token, body }));
  }

  test('has three calls that find a regression, explain it and record a note', async () => {
    const [suite, token] = [await regressedSuite(), await makeToken('triage')];
    const [what, why, record] = guide.text.match(/(?<=^ {2})(GET|POST) \S+/gm)!;
    const [{ uuid: regression }] = (await call(what, { suite }, token)).opened.items;
    expect((await call(why!, { suite, regression }, token)).range).toEqual({
      start_order: '10',
      end_order: '11',
    });
    expect(await call(record!, { suite, regression }, token, { text: 'Seen' })).toMatchObject({
      text: 'Seen',
    });
  });

  test('has steps that lead from a regression to the instruction that got hotter', async () => {
    const [suite, token] = [await regressedSuite(), await makeToken('read')];
    const steps = guide.text.match(/(?<=^\d\. )GET \S+/gm)!;
    expect(steps).toHaveLength(4);
    const step = (number: number, values: Record<string, string>) =>
      call(steps[number - 1]!, { suite, ...values }, token);

    const [{ uuid: regression }] = await suiteNamed(suite).all('/regressions');
    const [{ machine, test, start_order, end_order }] = (await step(1, { regression })).items;
    const runAt = async (order: string) => (await step(2, { machine, order })).items[0].uuid;
    const [before, after] = [await runAt(start_order), await runAt(end_order)];
    const [{ name, baseline, candidate }] = (await step(3, { run: after, baseline: before, test })).functions;
    expect(name).toBe('main');

    const cyclesIn = async (run: string, total: number) =>
      cyclesByText((await step(4, { run, test, function: name })).instructions, total);
    expect(grewMost(await cyclesIn(before, baseline), await cyclesIn(after, candidate))).toBe('ret');
  });
});

type Cycles = Record<string, number>;

function cyclesByText(rows: any[], total: number): Cycles {
  return Object.fromEntries(rows.map((row) => [row.text, (row.counters.cycles * total) / 100]));
}

function grewMost(before: Cycles, after: Cycles): string {
  const growth = (key: string) => after[key]! - before[key]!;
  return Object.keys(after).sort((a, b) => growth(b) - growth(a))[0]!;
}
