import { answer } from './client.js';
import type { suiteNamed } from './suite.js';

/** Opens a regression by hand, in which a test of `m1` doubles its time between two orders that exist. */
export async function openRegression(
  suite: ReturnType<typeof suiteNamed>,
  title: string,
  test: string,
  [start_order, end_order]: string[],
) {
  const change = { machine: 'm1', test, metric: 'time', old_value: 1, new_value: 2, start_order, end_order };
  const { uuid } = await answer(201, suite.call('POST', '/field-changes', change));
  return answer(201, suite.call('POST', '/regressions', { title, field_change_uuids: [uuid] }));
}
