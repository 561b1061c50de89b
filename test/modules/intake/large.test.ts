import { expect, test } from '@jest/globals';
import { answer, http, refusal } from '../../support/client.js';
import { failure } from '../../support/graphql.js';
import { oldReport, plistOf } from '../../support/old-report.js';
import { SAMPLE_PROFILE, version1Profile } from '../../support/profiles.js';
import { makeSuite, range, report } from '../../support/suite.js';

/** Spaces take a report past the size at which another process reads it. */
const padded = (text: string) => text.padEnd(2 ** 20 + 1);

const profile = version1Profile(SAMPLE_PROFILE).toString('base64');

test('a large report is stored as a small one is, and a repeat of one is a repeat of the other', async () => {
  // More than a batch, and not in the sequence of their names.
  const tests = [
    ...range(10_500).map((i) => ({ name: `t${i}`, time: [i + 1, i + 2], ...(i % 2 && { hash: 'é' }) })),
    { name: 'z😀', bytes: 3, time: 'NaN', profile },
  ];
  const text = JSON.stringify({ ...report('REV', tests), extra: 1 }).replace('"REV"', '1.10');
  const headers = { 'idempotency-key': 'k' };

  async function stored(body: string, repeat: string) {
    const suite = await makeSuite();
    const { run_uuid, warnings } = await answer(201, suite.call('POST', '/runs', body, { headers }));
    expect((await answer(201, suite.call('POST', '/runs', repeat, { headers }))).run_uuid).toBe(run_uuid);
    const { machine, run, tests } = await suite.get(`/runs/${run_uuid}/report`);
    const sized = (await suite.all('/tests?metric=size')).map(({ name }) => name);
    return { warnings, machine, run, tests, sized };
  }

  const [small, large] = await Promise.all([stored(text, padded(text)), stored(padded(text), text)]);
  expect(text.length).toBeLessThan(2 ** 19);
  expect(large).toEqual(small);
  expect(large).toMatchObject({ run: { rev: '1.10' }, sized: ['z😀'] });
  expect(large.warnings).toHaveLength(2);
  expect(large.tests).toHaveLength(tests.length);
  expect(large.tests.filter((each: any) => each.profile)).toMatchObject([{ name: 'z😀', profile }]);
  expect(large.tests.find(({ name }: any) => name === 't9999').time).toEqual([10_000, 10_001]);
});

test.each([
  ['broken JSON', '{"tests": [}'],
  ['null', 'null'],
  ['a repeated key', '{"a": 1, "a": 2}'],
  ['an unknown metric', JSON.stringify(report('1', [{ name: 't', speed: 1 }]))],
  ['a bad profile', JSON.stringify(report('1', [{ name: 't', profile: 'AAAA' }]))],
])('%s gets the same refusal at any size', async (_what, text) => {
  const suite = await makeSuite();
  const small = await refusal(400, suite.call('POST', '/runs', text));
  expect(await refusal(400, suite.call('POST', '/runs', padded(text)))).toEqual(small);
});

/** The spaces are inside the report, and its first test's name could mislead a search for its end. */
const NAME = 'é"}]\\';
const inner = (rev: string, tests: unknown[] = [{ name: NAME, time: 2 }]) =>
  `${padded(JSON.stringify(report('REV', tests)).slice(0, -1))}}`.replace('"REV"', rev);

async function graphql(query: string, variables: string) {
  const body = `{"variables": ${variables}, "query": ${JSON.stringify(query)}}`;
  return (await http('POST', '/graphql', { body })).json;
}

test('GraphQL takes large reports as variables and as fields of them', async () => {
  const suite = await makeSuite();
  const { data, errors } = await graphql(
    `mutation ($r: JSON!, $input: SubmitRunInput!) {
      a: submitRun(input: { suite: "${suite.name}", report: $r }) { run { report } }
      b: submitRun(input: $input) { run { report } }
    }`,
    `{"r": ${inner('1.10')}, "input": {"report": ${inner('2')}, "suite": "${suite.name}"}}`,
  );
  expect(errors).toBeUndefined();
  expect(data.a.run.report).toMatchObject({ run: { rev: '1.10' }, tests: [{ name: NAME }] });
  expect(data.b.run.report).toMatchObject({ run: { rev: '2' }, tests: [{ name: NAME }] });
});

test('a fault in a large report is placed within it, and one outside it within the body', async () => {
  const suite = await makeSuite();
  const query = `mutation ($r: JSON!) { submitRun(input: { suite: "${suite.name}", report: $r }) { warnings } }`;
  await failure('VALIDATION_ERROR', graphql(query, `\n\n{"r": ${inner('oops')}}`), 'line 1', 'oops');
  await failure('VALIDATION_ERROR', graphql(query, `{"r": ${inner('\n\n1')}, oops}`), 'line 3', 'oops');
  expect(await suite.all('/runs')).toEqual([]);
});

test('large JSON that is not a report is parsed as it is', async () => {
  const suite = await makeSuite();
  const { errors } = await graphql(
    `mutation ($info: JSON) { createMachine(input: { suite: "${suite.name}", name: "m", info: $info }) { __typename } }`,
    `{"info": ${padded('{"os": "linux"')}}}`,
  );
  expect(errors).toBeUndefined();
  expect(await suite.get('/machines/m')).toMatchObject({ info: { os: 'linux' } });
});

test('both APIs compare a large report', async () => {
  const suite = await makeSuite();
  await suite.submit(report('1', [{ name: NAME, time: 1 }]));
  const candidate = `{"report": ${inner('2')}}`;
  const body = `{"metric": "time", "candidate": ${candidate}, "baseline": {"machine": "m1"}}`;
  const [rest, { data }] = await Promise.all([
    answer(200, suite.call('POST', '/compare', body)),
    graphql(
      `query ($c: CandidateInput!) { suite(name: "${suite.name}") {
        comparison(metric: "time", baseline: { machine: "m1" }, candidate: $c) { items { nodes { name ratio } } }
      } }`,
      `{"c": ${candidate}}`,
    ),
  ]);
  expect(rest.items).toMatchObject([{ test: NAME, ratio: 2 }]);
  expect(data.suite.comparison.items.nodes).toEqual([{ name: NAME, ratio: 2 }]);
});

test('the older route reads a large property list, and finds the suite that it names', async () => {
  const suite = await makeSuite();
  const input_data = padded(plistOf(oldReport(suite.name, { 'a 5%.time': [1.5] })));
  const body = new URLSearchParams({ input_data }).toString();
  const { run_uuid } = await answer(200, http('POST', '/submitRun', { body }));
  expect(await suite.all(`/runs/${run_uuid}/samples`)).toMatchObject([
    { test: 'a 5%', metrics: { time: 1.5 } },
  ]);
});
