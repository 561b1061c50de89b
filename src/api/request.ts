import type { IncomingHttpHeaders } from 'node:http';
import type { Context } from './context.js';

/** A request, as the two APIs see it. Its key and its body are read only when they are wanted. */
export interface ApiRequest {
  /** HEAD comes as GET. */
  method: string;
  /** Still percent-encoded, and without a trailing slash. */
  path: string;
  /** The path had `/key/TOKEN` before it. That key is then the request's, whatever else it has. */
  hasKeyInPath: boolean;
  query: string;
  headers: IncomingHttpHeaders;
  /** A `token` stands in for the Authorization header, where there is none. */
  authenticate: (token?: string) => Promise<Context>;
  /** The body, unzipped. One that can hold a report has a higher size limit. */
  readBody: (options: { takesReport: boolean }) => Promise<Uint8Array>;
  /** That higher limit, in bytes. */
  reportLimit: number;
  /** A report that came inside the body, unzipped within the same limit. */
  unzipReport: (bytes: Uint8Array) => Promise<Uint8Array>;
  /** Where the client reached this server, as in `https://example.com` or `https://example.com/perf`. */
  origin: () => string;
  /** The path under which a proxy says that it serves this server, or the empty string. `path` is without it. */
  prefix: string;
  /** What a page that answers this request puts before a path, to link to it. It may be relative, as `..` is. */
  root: string;
  /** Aborts when the response is over, the client has hung up, or the server is stopping. */
  ended: () => AbortSignal;
  /** Says which route serves the request, for the metrics. A template, so that there are few. */
  setRoute: (template: string) => void;
  /** Logs an unexpected failure under the request's id, which it gives. */
  logError: (error: unknown) => string;
}
