import { expect, test } from '@jest/globals';
import { setImmediate } from 'node:timers/promises';
import { sharing } from '../../src/db/look-up.js';

function database() {
  const sent: any[] = [];
  const lookUp = sharing(() => new Promise<any>((resolve, reject) => sent.push({ resolve, reject })));
  return { sent, find: (value: string) => lookUp({ text: 'SELECT $1', values: [value] }) };
}

test('those who come while a statement runs share the next, and never get its older answer', async () => {
  const { sent, find } = database();
  const answers = [find('a'), find('a'), find('a'), find('b')];
  expect(sent).toHaveLength(2);
  sent[0]!.resolve(['active']);
  sent[1]!.resolve(['other']);
  await setImmediate();
  answers.push(find('a'));
  sent[2]!.resolve(['revoked']);
  await setImmediate();
  sent[3]!.resolve(['gone']);
  expect((await Promise.all(answers)).flat()).toEqual(['active', 'revoked', 'revoked', 'other', 'gone']);
});

test('a failure is not passed on to those who wait', async () => {
  const { sent, find } = database();
  const [first, second] = [find('a'), find('a')];
  sent[0]!.reject(new Error('lost'));
  await expect(first).rejects.toThrow('lost');
  await setImmediate();
  sent[1]!.resolve(['found']);
  expect(await second).toEqual(['found']);
});
