import { expect } from '@jest/globals';
import type { Client } from './client.js';

type Result = Awaited<ReturnType<Client['graphqlResult']>>;

/** Expects one error with this code, whose message has each of `words`. */
export async function failure(code: string, pending: Promise<Result> | Result, ...words: string[]) {
  const { errors } = await pending;
  expect(errors).toMatchObject([{ extensions: { code } }]);
  for (const word of words) expect(errors![0]!.message).toContain(word);
  return errors![0]!;
}

export const namesIn = ({ nodes }: { nodes: { name: string }[] }) => nodes.map(({ name }) => name);
