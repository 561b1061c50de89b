import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Logger } from 'pino';
import { type Context, createContext } from '../../api/context.js';
import { toApiError } from '../../api/errors.js';
import { errorReply, type Reply } from '../../api/reply.js';
import type { ApiRequest } from '../../api/request.js';
import { MIB } from '../../formats/sizes.js';
import { authenticate } from '../../modules/keys/authenticate.js';
import { createAdmissions, type Turns } from './admission.js';
import { splitKeyPrefix } from './key-prefix.js';
import type { Listener } from './listen.js';
import { createMetrics } from '../metrics.js';
import { originOf, prefixOf, wayUpFrom, withoutPrefix } from './origin.js';
import { readBody, unzipFile } from './read-body.js';
import { createRequestLog, errorLogger, type RequestRecord } from './request-log.js';
import { createRoutes, createWorkerRoutes } from './routes.js';
import { send } from './send.js';
import type { Settings } from '../settings.js';
import { endOf } from './stream.js';

const MAX_BODY_MIB = 8;

function under(prefix: string, reply: Reply): Reply {
  const { location } = reply.headers;
  return location?.startsWith('/')
    ? { ...reply, headers: { ...reply.headers, location: prefix + location } }
    : reply;
}

/** Turns Node's requests into the APIs' own, and their replies and failures into responses. */
export function createListener(
  operator: Context,
  settings: Settings,
  stopping: AbortSignal,
  log: Logger,
): Listener {
  const { db } = operator;
  const metrics = createMetrics(db);
  const record = createRequestLog(log, settings.adminToken, metrics.count);
  const handle =
    settings.role === 'worker'
      ? createWorkerRoutes(db, metrics.page)
      : createRoutes(db, metrics.page, settings.publicUrl);
  const reportLimit = settings.maxReportMib * MIB;
  const newTurns = createAdmissions();

  function toApiRequest(
    request: IncomingMessage,
    response: ServerResponse,
    entry: RequestRecord,
    turns: Turns,
  ): ApiRequest {
    // Not through URL, which would resolve a name such as `..`.
    const [sent = '', ...query] = (request.url ?? '').split('?');
    const prefix = prefixOf(request);
    const whole = withoutPrefix(sent, prefix);
    const { path, pathToken } = splitKeyPrefix(whole.replace(/(?<=.)\/$/, ''));
    return {
      method: request.method === 'HEAD' ? 'GET' : (request.method ?? ''),
      path,
      hasKeyInPath: pathToken !== undefined,
      query: query.join('?'),
      headers: request.headers,
      authenticate: async (token) => {
        const { authorization = token === undefined ? undefined : `Bearer ${token}` } = request.headers;
        const caller = await authenticate(db, settings, pathToken ? `Bearer ${pathToken}` : authorization);
        entry.key = caller.keyName;
        return createContext(operator, caller);
      },
      readBody: ({ takesReport }) =>
        takesReport
          ? readBody(request, response, reportLimit, turns.report)
          : readBody(request, response, MAX_BODY_MIB * MIB, turns.other),
      reportLimit,
      unzipReport: (bytes) => unzipFile(bytes, reportLimit, turns.report),
      origin: () => originOf(request),
      prefix,
      root: prefix || wayUpFrom(whole),
      ended: () => endOf(response, stopping),
      setRoute: (template) => {
        entry.route = template;
      },
      logError: errorLogger(log, entry.id),
    };
  }

  return async (request, response) => {
    const entry = record(request, response);
    const turns = newTurns();
    const apiRequest = toApiRequest(request, response, entry, turns);
    const { logError } = apiRequest;
    const reply = await handle(apiRequest).catch((error: unknown) => errorReply(toApiError(error, logError)));
    // Not when the client hangs up, since the work on its body goes on.
    turns.leave();
    await send(request, response, under(apiRequest.prefix, reply), settings.clientTimeout * 1000).catch(
      (error: unknown) => {
        logError(error);
        response.destroy();
      },
    );
  };
}
