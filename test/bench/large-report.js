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
const LIMIT = 128 * MIB;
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
function submit({ url, token }, zipped, key, query = '') {
  const headers = { authorization: `Bearer ${token}`, 'content-encoding': 'gzip', 'idempotency-key': key };
  return new Promise((resolve, reject) => {
    request(`${url}/api/v5/nts/runs${query}`, { method: 'POST', headers }, (response) =>
      resolve(response.resume().statusCode),
    )
      .on('error', reject)
      .end(zipped);
  });
}

/** Needs Linux, for the memory of another process. */
export async function benchLargeReport(server) {
  const report = Buffer.from(reportOf('large', 1, Math.floor(LIMIT / BYTES_A_TEST)));
  const zipped = gzipSync(report, { level: 1 });
  const idle = memoryOf(server.child.pid);
  const rowOf = ({ result, seconds, peak, wait }) => ({
    statuses: result ?? '',
    seconds: rounded(seconds),
    'peak RSS, MiB': Math.round(peak / MIB),
    'growth, × size': rounded((peak - idle) / report.length),
    'longest wait, ms': rounded(wait),
  });
  const again = (key) => submit(server, zipped, key, '?on_existing_run=create&detect=false');
  const table = {
    'One report': rowOf(await watch(server, () => submit(server, zipped, 'first'))),
    'Its examination': rowOf(await watch(server, examined)),
    'Four at once': rowOf(
      await watch(server, async () => (await Promise.all([...'abcd'].map(again))).join()),
    ),
  };
  console.log(`A report of ${rounded(report.length / MIB)} MiB; the targets for one are 10 × and 250 ms`);
  console.table(table);
}
