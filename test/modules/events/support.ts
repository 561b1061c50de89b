import { once } from 'node:events';
import type { IncomingMessage } from 'node:http';
import { createInterface } from 'node:readline';
import { shared } from '../../support/client.js';
import { openRequest, type RawOptions } from '../../support/raw-http.js';
import { range, report, type TestSuite } from '../../support/suite.js';

export const runsOf = (suite: { name: string }, fields = 'uuid') =>
  `subscription { runSubmitted(suite: "${suite.name}") { ${fields} } }`;

/** Resolves once the subscription is live, and reads nothing until `next` is called. */
export async function subscribe(query: string, { client = shared, token }: RawOptions = {}, method = 'POST') {
  const headers = { accept: 'text/event-stream', 'accept-encoding': 'gzip' };
  const path = method === 'POST' ? '/graphql' : `/graphql?query=${encodeURIComponent(query)}`;
  const request = openRequest(method, path, { client, token, headers });
  request.end(method === 'POST' ? JSON.stringify({ query }) : undefined);
  const [response] = (await once(request, 'response')) as [IncomingMessage];
  let lines: AsyncIterator<string> | undefined;

  /** The next result, or 'complete'. */
  async function next(): Promise<any> {
    lines ??= createInterface({ input: response })[Symbol.asyncIterator]();
    for (;;) {
      const { value, done } = await lines.next();
      if (done) return 'closed';
      if (value === 'event: complete') return 'complete';
      if (value.startsWith('data: ')) return JSON.parse(value.slice('data: '.length));
    }
  }
  return { response, next, hangUp: () => response.destroy() };
}

/** Submits a steady history and then a step up in each of these tests. */
export async function regress(suite: TestSuite, names = ['t']) {
  for (const rev of range(11)) {
    await suite.submit(
      report(
        rev,
        names.map((name, i) => ({ name, size: rev < 10 ? 100 : 150 + i })),
      ),
    );
  }
}
