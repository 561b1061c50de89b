import { execFileSync } from 'node:child_process';
import console from 'node:console';
import { setTimeout as sleep } from 'node:timers/promises';
import { SAMPLES_A_TEST } from './history.js';
import { examined, rounded } from './support.js';

// V8 gives memory back once a process has been quiet for some seconds.
const QUIET_MS = 40_000;

const residentMegabytes = ({ pid }) => (Number(execFileSync('ps', ['-o', 'rss=', '-p', pid])) * 1024) / 1e6;

/** What a history takes on disk, with all its indexes and the detector's cache, and the server in memory. */
export async function benchFootprint({ call, bare, child, runs }) {
  await call('POST', '/nts/analysis');
  await examined(call);
  const { rows } = await bare.query(`
    SELECT (SELECT sum(pg_total_relation_size(relid)) FROM pg_stat_user_tables) AS bytes,
      (SELECT count(*) FROM measurement) AS measurements`);
  const [{ bytes, measurements }] = rows;
  await sleep(QUIET_MS);

  console.log(`Footprint, of ${runs} runs`);
  console.table({
    'Storage, bytes a sample': { measured: rounded(bytes / measurements / SAMPLES_A_TEST), target: 150 },
    'Idle after this work, MB': { measured: rounded(residentMegabytes(child)), target: 200 },
  });
}
