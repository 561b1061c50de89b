// What a CI job would write. generated-client.test.ts makes the types, checks this file against them and runs it.
import createClient, { type ClientOptions } from 'openapi-fetch';
import type { components, paths } from './generated/api.js';

type Report = components['schemas']['Report'];
type SuiteDefinition = components['schemas']['SuiteDefinition'];

export async function submitAndQuery(options: ClientOptions, suite: string) {
  const client = createClient<paths>(options);
  const path = { suite };

  const definition: SuiteDefinition = {
    format_version: '2',
    name: suite,
    metrics: [{ name: 'time', type: 'Real', unit: 'seconds' }],
    run_fields: [{ name: 'rev', order: true }],
  };
  const made = await client.POST('/test-suites', { body: definition });
  if (made.error) throw new Error(made.error.error.message);

  const report: Report = {
    format_version: '2',
    machine: { name: 'builder', os: 'linux' },
    run: { rev: '7', start_time: '2026-03-01T12:00:00Z' },
    tests: [{ name: 'sort/large', time: [1.5, 1.25] }],
  };
  const submit = () =>
    client.POST('/{suite}/runs', { params: { path, query: { on_existing_run: 'reject' } }, body: report });
  const submitted = await submit();
  if (submitted.error) throw new Error(submitted.error.error.message);
  const repeated = await submit();

  const points = await client.GET('/{suite}/query', {
    params: { path, query: { metric: 'time', test: ['sort/large', 'sort/small'] } },
  });
  if (points.error) throw new Error(points.error.error.message);

  return {
    run: submitted.data.run_uuid,
    refusal: repeated.error?.error.code,
    points: points.data.items.map((point) => [point.run_uuid, point.test, point.value]),
  };
}

// These would compile if the document called a report or a definition just an object.
export const mistakes = (report: Report, definition: SuiteDefinition): (Report | SuiteDefinition)[] => [
  // @ts-expect-error A machine needs a name.
  { ...report, machine: {} } satisfies Report,
  // @ts-expect-error The version is a string.
  { ...report, format_version: 2 } satisfies Report,
  // @ts-expect-error A metric's value is never an object.
  { ...report, tests: [{ name: 't', time: { mean: 1 } }] } satisfies Report,
  // @ts-expect-error There is no such type of metric.
  { ...definition, metrics: [{ name: 'time', type: 'Float' }] } satisfies SuiteDefinition,
];
