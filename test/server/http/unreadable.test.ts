import { once } from 'node:events';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { expect, test } from '@jest/globals';
import { answer, http, shared } from '../../support/client.js';

// More than the kernel will buffer, so the refusal always comes while the client is sending.
const REST = 'x'.repeat(16 * 2 ** 20);
const POST = `POST /api/v5/nts/runs HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer ${shared.adminToken}\r\n`;

const open = () =>
  connect({ port: Number(new URL(shared.url).port), host: '127.0.0.1', allowHalfOpen: true });

/** Sends everything before it reads anything, as most clients do. */
async function exchange(request: string) {
  const socket = open().pause();
  socket.on('error', () => undefined);
  await promisify<string>(socket.write.bind(socket))(request);
  const response = await text(socket);
  socket.destroy();
  return response;
}

test.each([
  ['long headers', 'GET /healthz HTTP/1.1\r\nA: ', 431, 'payload_too_large', '128 KiB'],
  ['a long query', 'GET /healthz?a=', 431, 'payload_too_large', '128 KiB'],
  ['a space in the path', 'GET /api/v5/nts/machines/my box HTTP/1.1\r\n', 400, 'validation_error', 'percent'],
  ['a bad length', `${POST}Content-Length: many\r\n\r\n`, 400, 'validation_error', 'Content-Length'],
  [
    'a bad chunk',
    `${POST}Transfer-Encoding: chunked\r\n\r\n1\r\n{\r\n`,
    400,
    'validation_error',
    'chunk size',
  ],
])('a request with %s is told why, though it is still sending', async (_, start, status, code, words) => {
  const [head, body] = (await exchange(start + REST)).split('\r\n\r\n') as [string, string];
  expect(head).toMatch(new RegExp(`^HTTP/1.1 ${status} `));
  expect(head).toContain('access-control-allow-origin: *');
  expect(head).toMatch(/x-request-id: \S+/);
  expect(JSON.parse(body)).toEqual({ error: { code, message: expect.stringContaining(words) } });
});

test('a request that has its answer gets no second one', async () => {
  const socket = open();
  socket.write('POST /nowhere HTTP/1.1\r\nHost: x\r\nTransfer-Encoding: chunked\r\n\r\n');
  await once(socket, 'readable');
  socket.write('not a chunk');
  expect((await text(socket)).match(/HTTP\/1.1 \d+/g)).toEqual(['HTTP/1.1 404']);
  socket.destroy();
  await answer(200, http('GET', '/healthz'));
});

test('a whole request is answered before the rubbish that follows it', async () => {
  const response = await exchange('GET /healthz HTTP/1.1\r\nHost: x\r\n\r\nrubbish');
  expect(response.match(/HTTP\/1.1 \d+/g)).toEqual(['HTTP/1.1 200', 'HTTP/1.1 400']);
});
