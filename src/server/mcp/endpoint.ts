// What /mcp checks before the SDK sees a request. The rest of this folder is loaded on the first one that passes.
import { authorize } from '../../api/authorize.js';
import { withinHeap } from '../../api/body.js';
import { ApiError, invalid, methodNotAllowed } from '../../api/errors.js';
import type { Reply } from '../../api/reply.js';
import type { ApiRequest } from '../../api/request.js';
import { quote } from '../../formats/format-error.js';
import { parseEnvelope } from '../../formats/syntax/json/read.js';
import { decodeText } from '../../formats/syntax/text.js';

export const MCP_PATH = '/mcp';

const LOOPBACK = ['localhost', '127.0.0.1', '[::1]'];

/** Only browsers send an Origin. One that matches Host proves nothing, since DNS rebinding gives a page both. */
function checkOrigin(origin: string | undefined, publicUrl: string | undefined): void {
  if (origin === undefined || (publicUrl && origin === new URL(publicUrl).origin)) return;
  if (URL.canParse(origin) && LOOPBACK.includes(new URL(origin).hostname)) return;
  throw new ApiError(
    403,
    `A page at ${quote(origin)} may not call ${MCP_PATH}; only pages on localhost or at the server's --public-url may`,
  );
}

export async function serveMcp(request: ApiRequest, publicUrl: string | undefined): Promise<Reply> {
  request.setRoute(MCP_PATH);
  checkOrigin(request.headers.origin, publicUrl);
  // With no sessions, there is no stream to GET and nothing to DELETE.
  if (request.method !== 'POST') throw methodNotAllowed(request.method, ['POST']);
  const context = await request.authenticate();
  authorize(context.caller, 'read');

  const message = parseEnvelope(decodeText(withinHeap(await request.readBody({ takesReport: false }))));
  // The protocol has dropped batches, and each call in one would have a budget of its own.
  if (Array.isArray(message)) throw invalid('Send one JSON-RPC message in each request, and not a batch');
  const { answerMessage } = await import('./server.js');
  return answerMessage(request, message, { context, serverUrl: publicUrl ?? request.origin() });
}
