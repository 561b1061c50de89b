import { allows } from '../../api/authorize.js';
import { ApiError } from '../../api/errors.js';
import type { Reply } from '../../api/reply.js';
import type { ApiRequest } from '../../api/request.js';
import { href } from '../../formats/page-links.js';
import { LNT_PATH, resolveLntAddress } from './addresses.js';

export const isLntPage = (path: string): boolean => LNT_PATH.test(path);

// Not for good, as the answer depends on the key and on what has been imported so far.
const redirect = (location: string): Reply => ({
  status: 302,
  headers: { location, 'cache-control': 'no-store' },
});

/** Anyone can count through LNT's ids, so nothing is looked up for a request that may not read. */
export async function redirectFromLnt({ path, query, headers, authenticate }: ApiRequest): Promise<Reply> {
  const address = query ? `${path}?${query}` : path;
  // That page asks again with the browser's key, and shows a refusal as people can read it.
  const toPage = redirect(href('/lnt', { address }));
  const context = await authenticate();
  if (!allows(context.caller, resolveLntAddress.scope)) return toPage;
  try {
    return redirect(await resolveLntAddress(context, address));
  } catch (error) {
    if (error instanceof ApiError && headers.accept?.includes('text/html')) return toPage;
    throw error;
  }
}
