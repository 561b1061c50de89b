import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { htmlReply, type Reply } from '../../api/reply.js';
import type { ApiRequest } from '../../api/request.js';
import { pathTo } from '../../api/rest/route.js';

export const OPENAPI_PATH = pathTo('openapi', 'openapi.json');
export const SWAGGER_UI_PATH = pathTo('openapi', 'swagger-ui');

const OPTIONS = {
  dom_id: '#swagger-ui',
  deepLinking: true,
  tryItOutEnabled: true,
  persistAuthorization: true,
  // The default sends the document's address to a validator elsewhere.
  validatorUrl: null,
};

const pageUnder = (root: string): string => `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8" />
    <meta name="viewport" content="width=device-width, initial-scale=1" />
    <title>lntq REST API</title>
    <link rel="icon" href="data:," />
    <link rel="stylesheet" href="${root}${SWAGGER_UI_PATH}/swagger-ui.css" />
  </head>
  <body>
    <div id="swagger-ui"></div>
    <script src="${root}${SWAGGER_UI_PATH}/swagger-ui-bundle.js"></script>
    <script>SwaggerUIBundle(${JSON.stringify({ ...OPTIONS, url: root + OPENAPI_PATH })});</script>
  </body>
</html>
`;

function asset(name: string, type: string): [string, () => Promise<Reply>] {
  const file = createRequire(import.meta.url).resolve(`swagger-ui-dist/${name}`);
  const headers = { 'content-type': `${type}; charset=utf-8` };
  return [`${SWAGGER_UI_PATH}/${name}`, async () => ({ status: 200, headers, body: await readFile(file) })];
}

/** Swagger UI's files by path. It loads nothing from elsewhere. */
export const SWAGGER_UI: [string, (request: ApiRequest) => Reply | Promise<Reply>][] = [
  [SWAGGER_UI_PATH, ({ root }) => htmlReply(pageUnder(root))],
  asset('swagger-ui.css', 'text/css'),
  asset('swagger-ui-bundle.js', 'text/javascript'),
];
