// `/key/TOKEN/…`, for bots that can be given nothing but a base address.
import { unescape } from 'node:querystring';
import { isOlderRoute } from '../../modules/intake/older-route.js';

const PREFIX = /^\/+key\/+([^/]+)(\/.*)$/;

/** Takes the prefix off one of the older submission paths. Before any other path it means nothing. */
export function splitKeyPrefix(path: string): { path: string; pathToken?: string } {
  const [, token = '', rest = ''] = PREFIX.exec(path) ?? [];
  return isOlderRoute(rest) ? { path: rest, pathToken: unescape(token) } : { path };
}

/** For showing a path. It looks everywhere, as a proxy or a slip may have put something before the prefix. */
export function withoutKey(path: string): string {
  return path.startsWith('/api/v5/') ? path : path.replace(/(\/key\/+)[^/]+/gi, '$1[hidden]');
}
