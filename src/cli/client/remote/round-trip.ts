import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';

const SILENCE_SECONDS = 300;

export interface Call {
  method: string;
  headers?: Record<string, string>;
  body?: Uint8Array;
}

export interface Reply {
  status: number;
  headers: IncomingHttpHeaders;
  text: string;
}

/** One request and its reply. It avoids fetch, which is slow to load and refuses some ports. */
export async function roundTrip(url: URL, { method, headers, body }: Call): Promise<Reply> {
  const { request } = url.protocol === 'https:' ? await import('node:https') : await import('node:http');
  const pending = request(url, { method, headers, timeout: SILENCE_SECONDS * 1000 });
  pending.on('timeout', () => pending.destroy(new Error(`nothing came for ${SILENCE_SECONDS} s`)));
  try {
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      pending.on('response', resolve).on('error', reject).end(body);
    });
    return { status: response.statusCode ?? 0, headers: response.headers, text: await text(response) };
  } finally {
    // A refusal can come before the whole body has gone.
    pending.destroy();
  }
}
