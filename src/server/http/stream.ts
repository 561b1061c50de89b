import { setMaxListeners } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Stream } from '../../api/reply.js';

const MAX_UNREAD_BYTES = 8 * 1024 * 1024;
const HEARTBEAT_MS = 5000;
// When a connection breaks, fetch drops what it has received but not yet handed over.
const BEFORE_BREAK_MS = 100;
const LAST_READ_MS = 1000;

// Without `Connection: close`, under which Node's fetch takes a broken connection for the body's end.
export const STREAM_HEADERS = {
  'cache-control': 'no-store, no-transform',
  // nginx would hold events back until its buffer filled.
  'x-accel-buffering': 'no',
};

/** Aborts when the response is over, the client has hung up, or the server is stopping. */
export function endOf(response: ServerResponse, stopping: AbortSignal): AbortSignal {
  if (response.destroyed || stopping.aborted) return AbortSignal.abort();
  const controller = new AbortController();
  const abort = (): void => {
    stopping.removeEventListener('abort', abort);
    controller.abort();
  };
  setMaxListeners(0, stopping);
  stopping.addEventListener('abort', abort);
  response.once('close', abort);
  return controller.signal;
}

/** Writes each chunk as it comes. It reads to the end even if the client has gone, which lets the source tidy up. */
export async function writeStream(
  request: IncomingMessage,
  response: ServerResponse,
  { chunks, heartbeat }: Stream,
): Promise<void> {
  if (request.method === 'HEAD') response.end();
  const write = (text: string): void => {
    if (!response.destroyed && !response.writableEnded) response.write(Buffer.from(text));
  };
  const beating = setInterval(write, HEARTBEAT_MS, heartbeat);
  try {
    let step = await chunks.next();
    for (; !step.done; step = await chunks.next()) {
      if (response.writableLength > MAX_UNREAD_BYTES) response.destroy();
      write(step.value);
    }
    if (step.value === 'complete') response.end();
    // Not a proper end of the body, which urql would take for the end of the subscription.
    else setTimeout(() => response.socket?.destroySoon(), BEFORE_BREAK_MS).unref();
  } finally {
    clearInterval(beating);
  }
  // A client that does not read must not hold up a stop.
  setTimeout(() => response.destroy(), LAST_READ_MS).unref();
}
