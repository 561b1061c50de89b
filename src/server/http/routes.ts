import type { Database } from '../../db/client.js';
import { methodNotAllowed, notFound } from '../../api/errors.js';
import { createGraphqlEndpoint } from '../../api/graphql/endpoint.js';
import { jsonReply, type Reply } from '../../api/reply.js';
import type { ApiRequest } from '../../api/request.js';
import { createRestApi } from '../../api/rest/facade.js';
import { BASE_PATH } from '../../api/rest/route.js';
import { quote } from '../../formats/format-error.js';
import { isOlderRoute, submitForm } from '../../modules/intake/older-route.js';
import { isLntPage, redirectFromLnt } from '../../modules/lnt/redirect.js';
import { graphiql } from '../explorers/graphiql.js';
import { LLMS_TXT } from '../explorers/llms.js';
import { healthOf } from '../health.js';
import { MCP_PATH, serveMcp } from '../mcp/endpoint.js';
import { graphqlSchema, restSchema } from '../schema.js';
import { withoutKey } from './key-prefix.js';
import { PREFLIGHT } from './send.js';
import { OPENAPI_PATH, SWAGGER_UI } from '../explorers/swagger-ui.js';
import { WEB_APP } from './pages.js';
import { smallClient } from './small-client.js';

const GRAPHQL_PATH = '/graphql';
const HEALTH_PATH = '/healthz';
const METRICS_PATH = '/metrics';

export type Handler = (request: ApiRequest) => Promise<Reply>;

type Page = (request: ApiRequest) => Reply | Promise<Reply>;

function servePage(page: Page, request: ApiRequest): Reply | Promise<Reply> {
  request.setRoute(request.path);
  if (request.method !== 'GET') throw methodNotAllowed(request.method, ['GET']);
  return page(request);
}

/** For a process that only runs jobs. */
export function createWorkerRoutes(db: Database, metrics: Handler): Handler {
  const pages = new Map<string, Page>([
    [HEALTH_PATH, () => healthOf(db)],
    [METRICS_PATH, metrics],
  ]);
  return async (request) => {
    const page = pages.get(request.path);
    if (page) return servePage(page, request);
    throw notFound(`This process only runs jobs, and serves only ${HEALTH_PATH} and ${METRICS_PATH}`);
  };
}

/** Sends each request to one of the two APIs, to MCP, to LNT's older route, or to a page. */
export function createRoutes(db: Database, metrics: Handler, publicUrl: string | undefined): Handler {
  const rest = createRestApi(restSchema);
  const graphql = createGraphqlEndpoint(graphqlSchema);

  const pages = new Map<string, Page>([
    ...WEB_APP,
    [HEALTH_PATH, () => healthOf(db)],
    [METRICS_PATH, metrics],
    ['/client.mjs', smallClient],
    ['/llms.txt', () => LLMS_TXT],
    [OPENAPI_PATH, ({ prefix }) => jsonReply({ ...rest.openApi, servers: [{ url: prefix + BASE_PATH }] })],
    ...SWAGGER_UI,
  ]);

  return async (request) => {
    const { method, path, headers } = request;
    if (method === 'OPTIONS') return PREFLIGHT;

    const page = pages.get(path);
    if (page) return servePage(page, request);

    if (path === GRAPHQL_PATH) {
      request.setRoute(GRAPHQL_PATH);
      return method === 'GET' && headers.accept?.includes('text/html') ? graphiql() : graphql(request);
    }
    if (path === BASE_PATH || path.startsWith(`${BASE_PATH}/`)) return rest.handle(request);
    if (path === MCP_PATH) return serveMcp(request, publicUrl);
    if (isOlderRoute(path)) {
      request.setRoute('/submitRun');
      return submitForm(request);
    }
    if (method === 'GET' && isLntPage(path)) {
      request.setRoute('/v4/{suite}');
      return redirectFromLnt(request);
    }
    throw notFound(
      `Nothing is at ${quote(withoutKey(path))}; the pages are at /, and the APIs at ${GRAPHQL_PATH} and ${BASE_PATH}`,
    );
  };
}
