import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type IncomingMessage, request } from 'node:http';
import { type AddressInfo, connect } from 'node:net';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { TLSSocket } from 'node:tls';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { proxyFor } from '../../../src/cli/client/remote/proxy.js';
import { shared } from '../../support/client.js';
import { makeSuite, report, type TestSuite } from '../../support/suite.js';
import { expectOneLine } from '../support.js';
import { fileOf, folder, lntq, mockServer } from './support.js';

const PASSWORD = 'p@ss/wörd';
const LOGIN = `ci:${encodeURIComponent(PASSWORD)}`;
const [KEY, CERTIFICATE] = [join(folder, 'key.pem'), join(folder, 'certificate.pem')];
const UNSET = Object.fromEntries(
  ['http', 'https', 'no'].flatMap((kind) => [
    [`${kind}_proxy`, ''],
    [`${kind.toUpperCase()}_PROXY`, ''],
  ]),
);

// It takes names under .test to be the shared server, and stands in for that server's TLS too.
const proxy = createServer();
const seen: string[] = [];
let address: string;
let suite: TestSuite;

function statusFor({ method, url, headers }: IncomingMessage) {
  seen.push(`${method} ${url}`);
  if (headers['proxy-authorization'] !== `Basic ${Buffer.from(`ci:${PASSWORD}`).toString('base64')}`)
    return 407;
  return { 'barred.invalid': 403, 'down.invalid': 502 }[headers.host!.split(':')[0]!] ?? 200;
}

beforeAll(async () => {
  suite = await makeSuite();
  const options = '-x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=lntq.test'.split(' ');
  execFileSync('openssl', ['req', ...options, '-keyout', KEY, '-out', CERTIFICATE], { stdio: 'pipe' });

  proxy.on('request', (incoming, response) => {
    const status = statusFor(incoming);
    if (status !== 200) return void response.writeHead(status).end('<html>');
    const { pathname, search } = new URL(incoming.url!);
    const { method, headers } = incoming;
    incoming.pipe(
      request(shared.url + pathname + search, { method, headers }, (answer) =>
        answer.pipe(response.writeHead(answer.statusCode!, answer.headers)),
      ),
    );
  });
  proxy.on('connect', (incoming, socket) => {
    const status = statusFor(incoming);
    socket.on('error', () => undefined).write(`HTTP/1.1 ${status} So\r\n\r\n`);
    if (status !== 200) return void socket.end();
    const secure = new TLSSocket(socket, {
      isServer: true,
      key: readFileSync(KEY),
      cert: readFileSync(CERTIFICATE),
    });
    pipeline(secure, connect(Number(new URL(shared.url).port), '127.0.0.1'), secure, () => undefined);
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  address = `127.0.0.1:${(proxy.address() as AddressInfo).port}`;
});
afterAll(() => proxy.close().closeAllConnections());

const submit = (url: string, env: object, retries = 0) =>
  lntq(['submit', url, fileOf(report('1')), '-s', suite.name, `--retries=${retries}`], {
    env: { ...UNSET, LNTQ_TOKEN: shared.adminToken, NODE_EXTRA_CA_CERTS: CERTIFICATE, ...env },
  });

test.each([
  ['http://lntq.test:8000', 'HTTP_PROXY', 'http://', /^POST http:\/\/lntq\.test:8000\/api\/v5\//],
  ['https://lntq.test', 'https_proxy', '', /^CONNECT lntq\.test:443$/],
])('a run goes to %s through %s', async (url, variable, scheme, line) => {
  const exit = await submit(url, { [variable]: `${scheme}${LOGIN}@${address}` });
  expect(exit).toMatchObject({ status: 0 });
  expect(seen.at(-1)).toMatch(line);
  expect((await suite.get(`/runs/${exit.stdout.trim().split('/').at(-1)}`)).machine).toBe('m1');
});

test('a loopback address is reached directly', async () => {
  const count = seen.length;
  expect(await submit(shared.url, { HTTP_PROXY: `http://${address}` })).toMatchObject({ status: 0 });
  expect(seen).toHaveLength(count);
});

test("a tunnel's certificate must be the server's", async () => {
  await expectOneLine(
    1,
    submit('https://other.test', { HTTPS_PROXY: `${LOGIN}@${address}` }, 4),
    'other.test',
    'cert',
  );
});

test.each(['http', 'https'])(
  'for %s, a proxy that refuses or is down is named, without its password',
  async (scheme) => {
    const variable = `${scheme}_proxy`;
    const gone = await mockServer(() => undefined);
    gone.close();
    const fails = (host: string, login: string, at: string, retries: number, words: string) =>
      expectOneLine(
        1,
        submit(`${scheme}://${host}`, { [variable]: `http://${login}@${at}` }, retries),
        `the proxy http://${at} (${variable})`,
        words,
      );
    const messages = await Promise.all([
      fails('lntq.test', `${LOGIN}x`, address, 4, 'answered 407; check the user name and password'),
      fails('barred.invalid', LOGIN, address, 4, '403'),
      fails('down.invalid', LOGIN, address, 0, 'answered 502'),
      fails('lntq.test', LOGIN, new URL(gone.url).host, 0, 'No answer from the proxy'),
    ]);
    expect(messages.join()).not.toMatch(/p(@|%40)ss/);
  },
);

const chosen = (url: string, env: object) => proxyFor(new URL(url), { ...env })?.origin;

test.each([
  'socks5://me:secret@proxy.test',
  'http://me:123/secret@proxy.test',
  'me:secret',
  'http://me:secret#@',
])('the value %s is refused, and not repeated', (value) => {
  const choose = () => chosen('http://lntq.test', { HTTP_PROXY: value });
  expect(choose).toThrow('HTTP_PROXY is not the address of an HTTP proxy');
  expect(choose).not.toThrow(/secret|123/);
});

test('each scheme has its own variable, whose lower-case form wins unless it is empty', () => {
  const env = {
    http_proxy: 'a.test:1',
    HTTP_PROXY: 'b.test:2',
    https_proxy: '',
    HTTPS_PROXY: 'https://c.test:3/',
  };
  expect(chosen('http://lntq.test', env)).toBe('http://a.test:1');
  expect(chosen('https://lntq.test', env)).toBe('https://c.test:3');
  expect(chosen('https://lntq.test', { HTTP_PROXY: 'b.test:2' })).toBeUndefined();
});

test.each([
  [
    '',
    'localhost:8000 app.localhost. 127.8.0.1 [::1] [::ffff:127.0.0.1] 0.0.0.0',
    'localhost.test 127.0.0.1.test',
  ],
  ['*', 'lntq.test 192.0.2.1', ''],
  ['other.test, LNTQ.test', 'lntq.test ci.lntq.test:81', 'mylntq.test'],
  ['.a.test *.b.test', 'a.test x.a.test x.b.test', 'c.test'],
  ['a.test:80,b.test:81', 'a.test b.test:81', 'a.test:81 b.test'],
  ['192.0.2.0/25,198.51.100.7,203.0.113.0/99,2.200', '192.0.2.9 198.51.100.7', '192.0.2.200 203.0.113.0'],
  [
    '2001:db8::1,[2001:db8::2]:81,2001:db8:1::/48',
    '[2001:db8::1] [2001:db8::2]:81 [2001:db8:1::5]',
    '[2001:db8::2]',
  ],
])('with NO_PROXY=%s, these are reached directly: %s', (list, direct, proxied) => {
  const hosts = `${direct} ${proxied}`.trim().split(' ');
  const env = { HTTP_PROXY: 'proxy.test', NO_PROXY: list };
  expect(hosts.filter((host) => !chosen(`http://${host}`, env)).join(' ')).toBe(direct);
});
