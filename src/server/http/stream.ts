import { setMaxListeners } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';

const MAX_UNREAD_BYTES = 8 * 1024 * 1024;
const LAST_READ_MS = 1000;

export const STREAM_HEADERS = {
  'cache-control': 'no-store, no-transform',
  // nginx would hold events back until its buffer filled.
  'x-accel-buffering': 'no',
  connection: 'close',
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
  chunks: AsyncIterable<Uint8Array>,
): Promise<void> {
  if (request.method === 'HEAD') response.end();
  for await (const chunk of chunks) {
    if (response.writableLength > MAX_UNREAD_BYTES) response.destroy();
    if (!response.destroyed && !response.writableEnded) response.write(chunk);
  }
  response.end();
  // A client that does not read must not hold up a stop.
  setTimeout(() => response.destroy(), LAST_READ_MS).unref();
}
