import { nameOf, proxyFor } from './proxy.js';
import { type Call, type Reply, roundTrip } from './round-trip.js';
import { ServerError, unreachable } from './server-error.js';

const MAX_REDIRECTS = 5;
const REDIRECTS = [301, 302, 307, 308];

export interface Arrival {
  reply: Reply;
  /** Names who answered. An answer that is not the API's may be a proxy's own. */
  route: string;
  /** Why the reply, a redirect, was not followed. */
  deadEnd?: string;
}

/** Sends a call to `root + path`. It follows redirects within that origin only, since the call may hold a token. */
export async function sendTo(root: string, path: string, call: Call): Promise<Arrival> {
  let url = new URL(root + path);
  const proxy = proxyFor(url);
  const route = proxy ? `${root} through ${nameOf(proxy)}` : root;
  for (let redirects = 0; ; redirects++) {
    const reply = await roundTrip(url, call, proxy).catch((error: unknown) => {
      throw error instanceof ServerError ? error : unreachable(route, error);
    });
    const { location } = reply.headers;
    if (location === undefined || !REDIRECTS.includes(reply.status)) return { reply, route };
    if (!URL.canParse(location, url.href)) return { reply, route, deadEnd: 'a redirect to no address' };
    const to = new URL(location, url);
    if (to.origin !== url.origin) {
      throw new ServerError(
        `${root} redirects to ${to.origin}${to.pathname.replace(/\/api\/v5\/.*/, '')}, and nothing is sent on ` +
          'to another origin; if that is your server, give its address',
      );
    }
    if (redirects === MAX_REDIRECTS) return { reply, route, deadEnd: 'too many redirects' };
    url = to;
  }
}
