import { createHmac } from 'node:crypto';
import { once } from 'node:events';
import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import type { Context } from '../../api/context.js';
import { type Message, messageOf } from './message.js';

const TIMEOUT_MS = 10_000;

export interface Webhook {
  url: URL;
  secret: string | undefined;
}

/** The job that posts a new regression. It fails, and so is tried again, unless the receiver answers with 2xx. */
export async function postRegression(
  context: Context,
  webhook: Webhook,
  regressionId: number,
  stopping: AbortSignal,
): Promise<void> {
  const message = await messageOf(context, regressionId);
  if (!message) return;
  // Only the code, as the queue logs and stores a failure, and its message may hold the address.
  const outcome = await post(webhook, message, stopping).catch(
    (error: unknown) => (error as NodeJS.ErrnoException).code ?? 'no answer',
  );
  if (typeof outcome === 'string') throw new Error(`The webhook was not delivered: ${outcome}`);
  if (outcome < 200 || outcome > 299) throw new Error(`The webhook's receiver answered ${outcome}`);
}

/** Gives the status. Not through fetch, which refuses an address that holds a password. */
async function post({ url, secret }: Webhook, message: Message, signal: AbortSignal): Promise<number> {
  const signature = secret && createHmac('sha256', secret).update(message.body).digest('hex');
  const request = (url.protocol === 'https:' ? https : http).request(url, {
    method: 'POST',
    headers: {
      'content-type': 'application/json',
      'user-agent': 'lntq',
      'x-lntq-delivery': message.deliveryId,
      ...(signature && { 'x-lntq-signature-256': `sha256=${signature}` }),
    },
    agent: false,
    signal,
  });
  const deadline = setTimeout(() => {
    request.destroy(Object.assign(new Error('Timed out'), { code: 'ETIMEDOUT' }));
  }, TIMEOUT_MS);
  try {
    const [response] = (await once(request.end(message.body), 'response')) as [IncomingMessage];
    return response.statusCode ?? 0;
  } finally {
    clearTimeout(deadline);
    request.on('error', () => undefined).destroy();
  }
}
