import { execFileSync } from 'node:child_process';
import console from 'node:console';
import { statSync } from 'node:fs';
import process from 'node:process';
import { fileURLToPath, URL } from 'node:url';
import { mediansOf, rounded } from './support.js';

const CLIENT = fileURLToPath(new URL('../../dist/small-client/client.mjs', import.meta.url));

/** What the small client costs a CI job: its download, and its start. */
export async function benchSmallClient() {
  const starts = [
    ['-e', '0'],
    [CLIENT, 'submit', '--help'],
  ].map((args) => () => execFileSync(process.execPath, args));
  const [bare, client] = await mediansOf(starts, { rounds: 60, warmUp: 5 });

  console.log('The small client');
  console.table({
    'Size, bytes': { measured: statSync(CLIENT).size, target: 1_000_000 },
    'node -e 0, ms': { measured: rounded(bare) },
    'submit --help, ms': { measured: rounded(client) },
    'Their ratio': { measured: rounded(client / bare), target: 2 },
  });
}
