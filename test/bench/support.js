import { Buffer } from 'node:buffer';
import { Agent, request } from 'node:http';
import { performance } from 'node:perf_hooks';

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Milliseconds. */
export async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** On node:http, which takes less of the machine than fetch does. */
export function clientOf(url, token) {
  const options = { agent: new Agent({ keepAlive: true }), headers: { authorization: `Bearer ${token}` } };
  return async function call(method, path, body) {
    const response = await new Promise((resolve, reject) => {
      request(`${url}/api/v5${path}`, { ...options, method }, resolve)
        .on('error', reject)
        .end(body);
    });
    const text = Buffer.concat(await response.toArray()).toString();
    if (response.statusCode >= 300) throw new Error(`${method} ${path}: ${response.statusCode} ${text}`);
    return text && JSON.parse(text);
  };
}

/** A report for `nts`. Each test has three times, a compile time, a size and a hash; times have 2% of noise. */
export function reportOf(machine, order, testCount, slowdown = 1) {
  const noisy = (level) => Math.round(level * (0.98 + 0.04 * Math.random()) * 1e4) / 1e4;
  const tests = Array.from({ length: testCount }, (_, i) => ({
    name: `benchmarks/group-${i % 40}/test-${i}`,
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
