import { expect, test } from '@jest/globals';
import { setImmediate } from 'node:timers/promises';
import { sharing } from '../../src/db/look-up.js';

function database() {
  const sent: any[] = [];
  const lookUp = sharing(() => new Promise<any>((resolve, reject) => sent.push({ resolve, reject })));
  return { sent, find: (value: string) => lookUp({ text: 'SELECT $1', values: [value] }) };
}

test('those who come together share a statement, and one who comes after it was sent does not', async () => {
  const { sent, find } = database();
  const answers = [find('a'), find('a'), find('b')];
  await setImmediate();
  answers.push(find('a'));
  await setImmediate();
  expect(sent).toHaveLength(3);
  ['active', 'other', 'revoked'].forEach((row, i) => sent[i].resolve([row]));
  expect((await Promise.all(answers)).flat()).toEqual(['active', 'active', 'other', 'revoked']);
});

test('a failure is not kept', async () => {
  const { sent, find } = database();
  const first = find('a');
  await setImmediate();
  sent[0].reject(new Error('lost'));
  await expect(first).rejects.toThrow('lost');
  const second = find('a');
  await setImmediate();
  sent[1].resolve(['found']);
  expect(await second).toEqual(['found']);
});
