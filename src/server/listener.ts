import type { IncomingMessage, ServerResponse } from 'node:http';
import { type Context, createContext } from '../api/context.js';
import { toApiError } from '../api/errors.js';
import { errorReply } from '../api/reply.js';
import type { ApiRequest } from '../api/request.js';
import { authenticate } from '../modules/keys/authenticate.js';
import type { Listener } from './http.js';
import { originOf } from './origin.js';
import { MIB, readBody, unzipFile } from './read-body.js';
import { createRoutes, createWorkerRoutes } from './routes.js';
import { send } from './send.js';
import type { Settings } from './settings.js';
import { endOf } from './stream.js';

const MAX_BODY_MIB = 8;

/** Turns Node's requests into the APIs' own, and their replies and failures into responses. */
export function createListener(
  { db, cursors }: Context,
  settings: Settings,
  stopping: AbortSignal,
  logError: (error: unknown) => void,
): Listener {
  const handle = settings.role === 'worker' ? createWorkerRoutes(db) : createRoutes(db, logError);
  const reportLimit = settings.maxReportMib * MIB;

  function toApiRequest(request: IncomingMessage, response: ServerResponse): ApiRequest {
    // Not through URL, which would resolve a name such as `..`.
    const [path = '', ...query] = (request.url ?? '').split('?');
    return {
      method: request.method === 'HEAD' ? 'GET' : (request.method ?? ''),
      path: path.replace(/(?<=.)\/$/, ''),
      query: query.join('?'),
      headers: request.headers,
      authenticate: async (token) => {
        const { authorization = token === undefined ? undefined : `Bearer ${token}` } = request.headers;
        return createContext(db, cursors, await authenticate(db, settings, authorization));
      },
      readBody: ({ takesReport }) =>
        readBody(request, response, takesReport ? reportLimit : MAX_BODY_MIB * MIB),
      unzipReport: (bytes) => unzipFile(bytes, reportLimit),
      origin: () => originOf(request),
      ended: () => endOf(response, stopping),
    };
  }

  return async (request, response) => {
    const reply = await handle(toApiRequest(request, response)).catch((error: unknown) =>
      errorReply(toApiError(error, logError)),
    );
    await send(request, response, reply).catch((error: unknown) => {
      logError(error);
      response.destroy();
    });
  };
}
