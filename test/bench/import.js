import console from 'node:console';
import { readFileSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { clearInterval, setInterval } from 'node:timers';
import { setTimeout as sleep } from 'node:timers/promises';
import { makeLnt } from '../support/lnt.js';
import { spawnCli } from '../support/server.js';
import { MACHINE, SAMPLES_A_TEST, TESTS } from './history.js';
import { reportOf, rounded, testName, timed } from './support.js';

const TURN_MS = 2000;

/** The history that `reportOf` gives, as LNT stores it: what a test has once is on its first row. */
async function generate(path, runs) {
  const lnt = await makeLnt(path, 'imported');
  const upTo = (count) => Array.from({ length: count }, (_, i) => i + 1);
  await lnt.insert('Machine', [{ ID: 1, Name: MACHINE, Parameters: '[]' }]);
  await lnt.insert(
    'Test',
    upTo(TESTS).map((ID) => ({ ID, Name: testName(ID - 1) })),
  );
  const noisy = (level) => `round((${level}) * (0.98 + abs(random() % 4000) / 1e5), 4)`;
  await lnt.run(`
    WITH RECURSIVE run(id) AS (VALUES (1) UNION ALL SELECT id + 1 FROM run WHERE id < ${runs})
    INSERT INTO NT_Order SELECT id, id FROM run;
    INSERT INTO NT_Run (ID, MachineID, OrderID, StartTime) SELECT ID, 1, ID, datetime(ID * 3600, 'unixepoch') FROM NT_Order;
    INSERT INTO NT_Sample (RunID, TestID, execution_time, compile_time, code_size, hash)
    SELECT run.ID, test.ID, ${noisy('1 + test.ID % 50')}, iif(n = 1, ${noisy(2)}, NULL), iif(n = 1, 4000 + test.ID, NULL),
      iif(n = 1, printf('%032x', run.ID * ${TESTS} + test.ID), NULL)
    FROM NT_Run run CROSS JOIN NT_Test test CROSS JOIN (SELECT ID AS n FROM NT_Test WHERE ID <= ${SAMPLES_A_TEST})`);
  await lnt.close();
}

/** The most that a process has had in memory, or 0 once it has ended. */
function peakMegabytes({ pid }) {
  try {
    return (
      (Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1] ?? 0) * 1024) / 1e6
    );
  } catch {
    return 0;
  }
}

/** Imports into one suite and submits to another. The import is paused in turn, so that a busy moment slows both. */
async function race({ call, dataDir }, path, runs) {
  const { child, exited } = spawnCli(['import', 'lnt', path, '--data-dir', dataDir, '--ignore-regressions']);
  const seen = { importMs: 0, submitMs: 0, peak: 0 };
  const sampler = setInterval(() => (seen.peak = Math.max(seen.peak, peakMegabytes(child))), 100);
  let exit;
  exited.then((result) => (exit = result));
  try {
    for (let order = 0; !exit || order < runs;) {
      child.kill('SIGCONT');
      if (!exit) seen.importMs += await timed(() => Promise.race([exited, sleep(TURN_MS)]));
      if (order < runs) child.kill('SIGSTOP');
      for (const end = seen.submitMs + TURN_MS; seen.submitMs < end && order < runs;) {
        const report = reportOf(MACHINE, order++, TESTS);
        seen.submitMs += await timed(() => call('POST', '/nts/runs?detect=false', report));
      }
    }
  } finally {
    clearInterval(sampler);
    child.kill('SIGKILL');
  }
  if (exit.status !== 0) throw new Error(`The import failed: ${exit.stderr}`);
  return seen;
}

/** Needs Linux, for the memory of another process. */
export async function benchImport(server, samples) {
  const runs = Math.ceil(samples / TESTS / SAMPLES_A_TEST);
  const folder = await mkdtemp(join(tmpdir(), 'lntq-bench-'));
  try {
    console.error(`Generating an LNT database of ${runs} runs`);
    const path = join(folder, 'lnt.db');
    await generate(path, runs);
    const { importMs, submitMs, peak } = await race(server, path, runs);

    const { rows } = await server.bare.query(
      'SELECT sum(sample_count)::int AS count FROM measurement JOIN run ON run.id = run_id GROUP BY suite_id',
    );
    if (rows[0].count !== rows[1]?.count) throw new Error('The two suites have different numbers of samples');
    console.log(`Importing ${rows[0].count.toLocaleString('en')} samples from LNT's SQLite file`);
    console.table({
      'Submitting, s': { measured: rounded(submitMs / 1000) },
      'Importing, s': { measured: rounded(importMs / 1000) },
      'Speed, against submitting': { measured: rounded(submitMs / importMs), target: 0.5 },
      "The import's peak memory, MB": { measured: rounded(peak), target: 500 },
    });
  } finally {
    await rm(folder, { recursive: true });
  }
}
