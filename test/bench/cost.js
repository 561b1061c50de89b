import console from 'node:console';
import { setTimeout as sleep } from 'node:timers/promises';
import { examined, rounded } from './support.js';

const REPORTS = 20;
// An idle connection takes up to ten seconds to report its statistics.
const STATISTICS_MS = 11_000;

/** What one report uses up, examination included, which tells how many a database can take. */
export async function benchCost({ call, send, bare, nextReport }) {
  async function totals() {
    await examined(call);
    await sleep(STATISTICS_MS);
    const { rows } = await bare.query(`
      SELECT active_time AS active, pg_current_wal_lsn() - '0/0' AS wal, pg_database_size(datid) AS size
      FROM pg_stat_database WHERE datname = current_database()`);
    const [, seconds] = /^process_cpu_seconds_total (.+)$/m.exec(await send('GET', '/metrics'));
    return {
      "The server's processor, ms": 1000 * seconds,
      'PostgreSQL at work, ms': rows[0].active,
      'Write-ahead log, kB': rows[0].wal / 1000,
      'Disk, kB': rows[0].size / 1000,
    };
  }

  // The first examination also summarises the history that was loaded without one.
  await call('POST', '/nts/runs', nextReport());
  const before = await totals();
  for (let i = 0; i < REPORTS; i++) {
    await call('POST', '/nts/runs', nextReport());
    await examined(call);
  }
  const after = await totals();

  console.log('The cost of storing and examining one report');
  console.table(
    Object.fromEntries(Object.keys(after).map((key) => [key, rounded((after[key] - before[key]) / REPORTS)])),
  );
}
