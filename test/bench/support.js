import { Buffer } from 'node:buffer';
import console from 'node:console';
import { Agent, request } from 'node:http';
import { performance } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export const rounded = (value) => Number(value.toPrecision(3));

/** Milliseconds. */
export async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** The median time of each piece of work. They take turns, so that a busy moment slows them alike. */
export async function mediansOf(works, { rounds, warmUp = rounds >> 1, before }) {
  const times = works.map(() => []);
  for (let round = -warmUp; round < rounds; round++) {
    for (const [i, work] of works.entries()) {
      const input = await before?.(i);
      const time = await timed(() => work(input));
      if (round >= 0) times[i].push(time);
    }
  }
  return times.map(median);
}

/** A table of how much longer each piece of work takes on the second of two servers than on the first. */
export function ratioTable(servers, labels, usual) {
  const table = {};
  /** `work` is given a server, its index, and what `before` gave. */
  async function measure(name, work, own) {
    const { target, ...options } = { ...usual, ...own };
    const works = servers.map((server, i) => (input) => work(server, i, input));
    const times = await mediansOf(works, options);
    const columns = labels.map((label, i) => [`${label}, ms`, rounded(times[i])]);
    table[name] = { ...Object.fromEntries(columns), ratio: rounded(times[1] / times[0]), target };
  }
  function print(title) {
    console.log(title);
    console.table(table);
  }
  return { measure, print };
}

/** On node:http, which takes less of the machine than fetch does. */
export function clientOf(url, token) {
  const options = { agent: new Agent({ keepAlive: true }), headers: { authorization: `Bearer ${token}` } };

  /** Gives the bytes of the response, since parsing them is the client's work and not the server's. */
  async function send(method, path, body) {
    const response = await new Promise((resolve, reject) => {
      request(url + path, { ...options, method }, resolve)
        .on('error', reject)
        .end(body);
    });
    const bytes = Buffer.concat(await response.toArray());
    if (response.statusCode >= 300) throw new Error(`${method} ${path}: ${response.statusCode} ${bytes}`);
    return bytes;
  }

  async function call(method, path, body) {
    const bytes = await send(method, `/api/v5${path}`, body);
    return bytes.length > 0 ? JSON.parse(bytes) : undefined;
  }

  return { send, call };
}

export async function examined(call) {
  while ((await call('GET', '/nts/analysis')).pending > 0) await sleep(50);
}

/** For timing an examination. It asks the database, since frequent requests would slow the server. */
export async function nothingPending(bare) {
  while ((await bare.query('SELECT FROM pending_analysis LIMIT 1')).rowCount > 0) await sleep(3);
}

export const testName = (i) => `benchmarks/group-${i % 40}/test-${i}`;

/** A report for `nts`. Each test has three times, a compile time, a size and a hash; times have 2% of noise. */
export function reportOf(machine, order, testCount, slowdown = 1) {
  const noisy = (level) => Math.round(level * (0.98 + 0.04 * Math.random()) * 1e4) / 1e4;
  const tests = Array.from({ length: testCount }, (_, i) => ({
    name: testName(i),
    execution_time: [0, 1, 2].map(() => noisy(slowdown * (1 + (i % 50)))),
    compile_time: noisy(2),
    code_size: 4000 + i,
    hash: (order * testCount + i).toString(16).padStart(32, '0'),
  }));
  return JSON.stringify({
    format_version: '2',
    machine: { name: machine },
    run: { llvm_project_revision: order },
    tests,
  });
}
