import { Buffer } from 'node:buffer';
import console from 'node:console';
import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { performance } from 'node:perf_hooks';
import { clearInterval, setInterval } from 'node:timers';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { examined, reportOf, rounded, timed } from './support.js';

const MIB = 2 ** 20;
const BYTES_A_TEST = 168;

/** Empty if the process has just ended. */
function procFile(path) {
  try {
    return readFileSync(`/proc/${path}`, 'utf8');
  } catch {
    return '';
  }
}

/** The RSS of the server and of the processes that read its reports, but not of PostgreSQL. */
function memoryOf(pid) {
  const children = procFile(`${pid}/task/${pid}/children`).split(' ').filter(Boolean);
  const readers = children.filter((child) => procFile(`${child}/cmdline`).includes('reader-process'));
  const kib = (id) => Number(/VmRSS:\s*(\d+)/.exec(procFile(`${id}/status`))?.[1] ?? 0);
  return [pid, ...readers].reduce((sum, id) => sum + kib(id) * 1024, 0);
}

/** Runs `work`, sampling memory and timing a request that uses the database meanwhile. */
async function watch({ call, child }, work) {
  const probe = () => call('GET', '/nts/machines');
  await probe();
  const start = performance.now();
  const seen = { peak: 0, wait: 0 };
  const sampler = setInterval(() => (seen.peak = Math.max(seen.peak, memoryOf(child.pid))), 20);
  let working = true;
  const probing = async () => {
    for (; working; await sleep(10)) seen.wait = Math.max(seen.wait, await timed(probe));
  };
  const [result] = await Promise.all([work(call).finally(() => (working = false)), probing()]).finally(() =>
    clearInterval(sampler),
  );
  return { ...seen, result, seconds: (performance.now() - start) / 1000 };
}

/** As `lntq submit` does it: gzipped, and with an idempotency key. Gives the status. */
async function post({ url, token }, path, zipped, key, type = 'application/json') {
  const headers = {
    authorization: `Bearer ${token}`,
    'content-encoding': 'gzip',
    'content-type': type,
    'idempotency-key': key,
  };
  const response = await new Promise((resolve, reject) => {
    request(url + path, { method: 'POST', headers }, resolve)
      .on('error', reject)
      .end(zipped);
  });
  const answer = Buffer.concat(await response.toArray());
  // GraphQL refuses with 200.
  return response.statusCode >= 300 || answer.includes('{"errors":')
    ? answer.toString('utf8', 0, 120)
    : response.statusCode;
}

const graphql = (query) => ['/graphql', `{"query":${JSON.stringify(query)},"variables":{"report":`, '}}'];

/** The path of each other way in, what goes before and after the report, and the body's type. */
const OTHER_WAYS = {
  'By GraphQL': graphql(
    'mutation ($report: JSON!) { submitRun(input: {suite: "nts", report: $report, onExistingRun: CREATE, detect: false}) { warnings } }',
  ),
  'By the older route': [
    '/v4/nts/submitRun',
    [
      ['merge', 'append'],
      ['ignore_regressions', '1'],
      ['input_data', ''],
    ]
      .map(([name, value]) => `--edge\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${value}`)
      .join('\r\n'),
    '\r\n--edge--\r\n',
    'multipart/form-data; boundary=edge',
  ],
  'Compared by REST': [
    '/api/v5/nts/compare',
    '{"metric":"execution_time","baseline":{"machine":"small"},"candidate":{"report":',
    '}}',
  ],
  'Compared by GraphQL': graphql(
    'query ($report: JSON) { suite(name: "nts") { comparison(metric: "execution_time", baseline: {machine: "small"}, candidate: {report: $report}) { summary { added } } } }',
  ),
};

/** Needs Linux, for the memory of another process. */
export async function benchLargeReport(server, mib) {
  const report = Buffer.from(reportOf('large', 1, Math.floor((mib * MIB) / BYTES_A_TEST)));
  const zipped = gzipSync(report, { level: 1 });
  const idle = memoryOf(server.child.pid);
  const rowOf = ({ result, seconds, peak, wait }) => ({
    statuses: result ?? '',
    seconds: rounded(seconds),
    'peak RSS, MiB': Math.round(peak / MIB),
    'growth, × size': rounded((peak - idle) / report.length),
    'longest wait, ms': rounded(wait),
  });
  const submit = (key, query = '') => post(server, `/api/v5/nts/runs${query}`, zipped, key);
  const again = (key) => submit(key, '?on_existing_run=create&detect=false');
  const table = {
    'One report': rowOf(await watch(server, () => submit('first'))),
    'Its examination': rowOf(await watch(server, examined)),
  };
  await server.call('POST', '/nts/runs?detect=false', reportOf('small', 1, 2000));
  for (const [name, [path, before, after, type]] of Object.entries(OTHER_WAYS)) {
    const body = gzipSync(Buffer.concat([Buffer.from(before), report, Buffer.from(after)]), { level: 1 });
    table[name] = rowOf(await watch(server, () => post(server, path, body, name, type)));
  }
  table['Four at once'] = rowOf(
    await watch(server, async () => (await Promise.all([...'abcd'].map(again))).join()),
  );
  console.log(`A report of ${rounded(report.length / MIB)} MiB; the targets for one are 10 × and 250 ms`);
  console.table(table);
}
