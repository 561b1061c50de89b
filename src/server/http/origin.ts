import type { IncomingMessage } from 'node:http';

const HOST = /^(?:[\w.-]+|\[[\da-f:.]+\])(?::\d+)?$/i;

/** Where the client reached us. A proxy's headers need no trust, as the answer goes only to whoever sent them. */
export function originOf({ headers, socket }: IncomingMessage): string {
  const first = (name: string): string =>
    String(headers[name] ?? '')
      .split(',')[0]
      ?.trim() ?? '';
  const { localAddress = '', localPort = 0 } = socket;
  const address = localAddress.includes(':') ? `[${localAddress}]` : localAddress;
  const host = [first('x-forwarded-host'), first('host')].find((each) => HOST.test(each));
  const scheme = first('x-forwarded-proto').toLowerCase() === 'https' ? 'https' : 'http';
  return `${scheme}://${host ?? `${address}:${localPort}`}`;
}
