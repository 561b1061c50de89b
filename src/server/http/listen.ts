import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo, Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import type { Logger } from 'pino';
import { SetupError } from '../../db/setup-error.js';
import type { Settings } from '../settings.js';
import { MAX_HEADER_BYTES, refuseUnreadable } from './unreadable.js';

export type Listener = (request: IncomingMessage, response: ServerResponse) => Promise<void>;

export interface HttpServer {
  url: string;
  /** Stops listening, and waits for the requests that are open. */
  close: () => Promise<void>;
}

const SHUTDOWN_GRACE_MS = 30_000;
// Longer than the minute for which proxies keep a connection, so that it is they who close it.
const KEEP_ALIVE_MS = 75_000;

export async function listen(
  listener: Listener,
  { host, port, clientTimeout }: Settings,
  log: Logger,
): Promise<HttpServer> {
  const open = new Map<ServerResponse, Promise<void>>();
  const server = createServer({
    maxHeaderSize: MAX_HEADER_BYTES,
    keepAliveTimeout: KEEP_ALIVE_MS,
    headersTimeout: clientTimeout * 1000,
    // A big report on a slow line takes as long as it takes.
    requestTimeout: 0,
  });
  // Node drops a connection that is silent for this long, unless its response listens for that.
  server.timeout = clientTimeout * 1000;

  // Browsers connect ahead of need, and Node does not count such a connection as idle.
  const unused = new Set<Socket>();
  server.on('connection', (socket) => {
    unused.add(socket.on('close', () => unused.delete(socket)));
  });

  const latest = new WeakMap<Duplex, ServerResponse>();
  server.on('clientError', (error, socket) => {
    refuseUnreadable(error, socket, latest.get(socket), log);
  });

  function serve(request: IncomingMessage, response: ServerResponse): void {
    unused.delete(request.socket);
    latest.set(request.socket, response);
    // Or an idle connection would keep its last response in memory.
    response.once('close', () => {
      if (latest.get(request.socket) === response) latest.delete(request.socket);
    });
    response.on('timeout', () => {
      if (waitsForClient(request)) request.socket.destroy();
      else request.socket.setTimeout(server.timeout);
    });
    if (!server.listening) response.setHeader('connection', 'close');
    // A response that was under way when the server closed leaves its connection idle.
    response.on('close', () => {
      if (!server.listening) server.closeIdleConnections();
    });
    open.set(
      response,
      listener(request, response).finally(() => open.delete(response)),
    );
  }
  server.on('request', serve);
  // So that a client that asks first sends no body unless its key will do.
  server.on('checkContinue', serve);

  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    throw explain(error as NodeJS.ErrnoException, host, port);
  }

  const shownHost = host.includes(':') ? `[${host}]` : host;
  return {
    url: `http://${shownHost}:${(server.address() as AddressInfo).port}`,
    async close() {
      const deadline = setTimeout(() => {
        server.closeAllConnections();
      }, SHUTDOWN_GRACE_MS);
      for (const socket of unused) socket.destroy();
      await once(server.close(), 'close');
      clearTimeout(deadline);
      // A request whose client has hung up may still be writing.
      await Promise.all(open.values());
    },
  };
}

/** Silence is no fault of the client's while the server is working, or has yet to ask for the body. */
function waitsForClient(request: IncomingMessage): boolean {
  const isReading = request.readableFlowing === true || request.listenerCount('readable') > 0;
  const wantsBody = isReading && !request.complete && request.readableLength === 0;
  return wantsBody || request.socket.writableLength > 0;
}

function explain({ code, message }: NodeJS.ErrnoException, host: string, port: number): SetupError {
  if (code === 'EADDRINUSE')
    return new SetupError(`Port ${port} on ${host} is taken; choose another with --port.`);
  if (code === 'EACCES')
    return new SetupError(`This user may not listen on port ${port}; choose another with --port.`);
  return new SetupError(
    `Cannot listen on ${host} (${message}); name one of this machine's addresses with --host.`,
  );
}
