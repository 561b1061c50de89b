import type { IncomingHttpHeaders } from 'node:http';
import type { Context } from './context.js';

/** A request, as the two APIs see it. Its key and its body are read only when they are wanted. */
export interface ApiRequest {
  /** HEAD comes as GET. */
  method: string;
  /** Still percent-encoded, and without a trailing slash. */
  path: string;
  query: string;
  headers: IncomingHttpHeaders;
  authenticate: () => Promise<Context>;
  /** The body, unzipped. One that can hold a report has a higher size limit. */
  readBody: (options: { takesReport: boolean }) => Promise<Uint8Array>;
}
