import { expect } from '@jest/globals';
import type { TestSuite } from './suite.js';

/** Reads a list a few items at a time, to its end and back, and checks that both ways give the same pages. */
export async function pageBothWays(suite: TestSuite, path: string, limit = 2): Promise<any[]> {
  const pageAt = (cursor: string) =>
    suite.get(`${path}${path.includes('?') ? '&' : '?'}limit=${limit}&cursor=${cursor}`);

  const forward = [await pageAt('')];
  while (forward.at(-1).cursor.next !== null) forward.push(await pageAt(forward.at(-1).cursor.next));
  const backward = [forward.at(-1)];
  while (backward[0].cursor.previous !== null) backward.unshift(await pageAt(backward[0].cursor.previous));

  expect(backward).toEqual(forward);
  return forward.flatMap(({ items }) => items);
}

export const namesOf = (items: { name: string }[]) => items.map(({ name }) => name);
