import { readFile } from 'node:fs/promises';
import type { Reply } from '../../api/reply.js';
import type { ApiRequest } from '../../api/request.js';

const PAGES = [
  '/',
  '/run',
  '/graph',
  '/compare',
  '/triage',
  '/regression',
  '/profile',
  '/lnt',
  '/machines',
  '/machine',
  '/orders',
  '/order',
  '/branches',
  '/branch',
  '/trash',
  '/keys',
];

// Should a user's text ever be taken for markup, it can neither run nor send anything anywhere.
const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

function file(name: string, type: string): () => Promise<Reply & { body: Buffer }> {
  const headers = {
    'content-type': `${type}; charset=utf-8`,
    'content-security-policy': CONTENT_SECURITY_POLICY,
    'referrer-policy': 'same-origin',
  };
  return async () => ({
    status: 200,
    headers,
    body: await readFile(new URL(`../../web/${name}`, import.meta.url)),
  });
}

async function page({ root }: ApiRequest): Promise<Reply> {
  const reply = await file('index.html', 'text/html')();
  return { ...reply, body: reply.body.toString().replaceAll('"/assets/', `"${root}/assets/`) };
}

/** The web app's files by path. Every page is the same document, whose script reads the address. */
export const WEB_APP = new Map<string, typeof page>([
  ...PAGES.map((path) => [path, page] as const),
  ['/assets/main.js', file('main.js', 'text/javascript')],
  ['/assets/main.css', file('main.css', 'text/css')],
  ['/assets/icon.svg', file('icon.svg', 'image/svg+xml')],
]);
