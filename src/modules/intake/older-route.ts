import { authorize } from '../../api/authorize.js';
import { ApiError, methodNotAllowed, toApiError } from '../../api/errors.js';
import { parseForm } from '../../api/form.js';
import { decodePart, parseQuery } from '../../api/query-string.js';
import { jsonReply, type Reply } from '../../api/reply.js';
import type { ApiRequest } from '../../api/request.js';
import { pathTo } from '../../api/rest/route.js';
import { readOlderForm } from './older-form.js';
import { OlderReport, suiteNamedBy } from './reader.js';
import { submitRun } from './service.js';

const PATH = /^(?:\/default|(?:\/db_default)?(?:\/v4\/(?<suite>[^/]+))?)\/submitRun$/;
const DEFAULT_SUITE = 'nts';

// The service's messages name the v5 options, which this form calls something else.
const REMEDIES = [
  ['on_existing_run to replace, or to create', 'merge to replace, or to append'],
  ['on_machine_conflict=update', 'select_machine=update'],
  ["'Authorization: Bearer <token>'", "'Authorization: Bearer <token>' or '?token=<token>'"],
] as const;

/** A base address that ends in a slash leaves two. */
const matchOf = (path: string): RegExpExecArray | null => PATH.exec(path.replace(/\/+/g, '/'));

export function isOlderRoute(path: string): boolean {
  return matchOf(path) !== null;
}

/** LNT's `submitRun`, which has its own shape for both success and failure. */
export async function submitForm(request: ApiRequest): Promise<Reply> {
  try {
    return jsonReply(await submit(request));
  } catch (cause) {
    const { status, message, headers } = toApiError(cause, request.logError);
    const error = REMEDIES.reduce((text, [newer, older]) => text.replace(newer, older), message);
    return jsonReply({ success: false, error }, status, headers);
  }
}

async function submit(request: ApiRequest): Promise<object> {
  const { method, path, query, headers } = request;
  if (method !== 'POST') throw methodNotAllowed(method, ['POST']);
  // A token has no spaces, so a '+' in it is itself.
  const context = await request.authenticate(parseQuery(query.replaceAll('+', '%2B')).get('token')?.[0]);
  // The service checks too, but only after a body that may be large has been read.
  authorize(context.caller, submitRun.scope);
  if (request.hasKeyInPath && context.caller.scope !== submitRun.scope) {
    throw new ApiError(
      403,
      `A key in the path must have just the '${submitRun.scope}' scope, since addresses end up in logs; ` +
        `this one has '${String(context.caller.scope)}', so revoke it and make another`,
    );
  }

  const form = await parseForm(await request.readBody({ takesReport: true }), headers['content-type']);
  const { report, options } = readOlderForm(form);
  const sent = new OlderReport(await request.unzipReport(report), request.reportLimit);

  const named = matchOf(path)?.groups?.suite;
  const suite = named === undefined ? ((await suiteNamedBy(sent)) ?? DEFAULT_SUITE) : decodePart(named);
  const { runUuid, added, warnings } = await submitRun(context, suite, sent, {
    ...options,
    idempotencyKey: headers['idempotency-key']?.toString(),
  });
  return {
    success: true,
    error: null,
    committed: true,
    run_uuid: runUuid,
    result_url: request.origin() + pathTo(suite, 'runs', runUuid),
    added_machines: added.machines,
    added_runs: added.runs,
    added_tests: added.tests,
    test_results: [],
    ...(warnings.length > 0 && { warnings }),
  };
}
