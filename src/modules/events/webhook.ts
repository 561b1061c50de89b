import { createHmac } from 'node:crypto';
import { once } from 'node:events';
import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import type { Context } from '../../api/context.js';
import { postponePosts } from '../../db/jobs/queue.js';
import { secondsToWait } from '../../formats/syntax/retry-after.js';
import { bodyOf, type Message, type WebhookFormat } from './bodies.js';

const TIMEOUT_MS = 10_000;
// A receiver's mistake must not stop the posts for good.
const LONGEST_WAIT_SECONDS = 86_400;

export interface Webhook {
  url: URL;
  secret: string | undefined;
  format: WebhookFormat;
}

/** For a job. It fails, and so is tried again, unless the receiver answers with 2xx. */
export async function deliver(
  { db }: Context,
  webhook: Webhook,
  message: Message,
  stopping: AbortSignal,
): Promise<void> {
  // Only the code, as the queue logs and stores a failure, and its message may hold the address.
  const outcome = await post(webhook, message, stopping).catch(
    (error: unknown) => (error as NodeJS.ErrnoException).code ?? 'no answer',
  );
  if (typeof outcome === 'string') throw new Error(`The webhook was not delivered: ${outcome}`);
  const { statusCode = 0, headers } = outcome;
  if (statusCode >= 200 && statusCode <= 299) return;

  const seconds = Math.ceil(Math.min(secondsToWait(headers['retry-after']), LONGEST_WAIT_SECONDS));
  if (seconds > 0) await postponePosts(db.prisma, seconds);
  const wait = seconds > 0 ? `, so the posts wait for ${seconds} s` : '';
  throw new Error(`The webhook's receiver answered ${statusCode}${wait}`);
}

/** Not through fetch, which refuses an address that holds a password. */
async function post(
  { url, secret, format }: Webhook,
  message: Message,
  signal: AbortSignal,
): Promise<IncomingMessage> {
  const body = bodyOf(message, format);
  const signature = secret && createHmac('sha256', secret).update(body).digest('hex');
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
    const [response] = (await once(request.end(body), 'response')) as [IncomingMessage];
    return response;
  } finally {
    clearTimeout(deadline);
    request.on('error', () => undefined).destroy();
  }
}
