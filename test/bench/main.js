// Drives the built server over HTTP, on databases of its own, and prints what it measures.
import console from 'node:console';
import { cpus } from 'node:os';
import { join } from 'node:path';
import process from 'node:process';
import { Argument, InvalidArgumentError, program } from 'commander';
import { installAll } from '../../src/scripts/bootstrap/install.js';
import { benchBranches } from './branches.js';
import { benchCost } from './cost.js';
import { benchDeletion } from './deletion.js';
import { benchDetection } from './detection.js';
import { benchFootprint } from './footprint.js';
import { benchGrowth } from './growth.js';
import { loadHistory, RUNS, start } from './history.js';
import { benchImport } from './import.js';
import { benchLargeReport } from './large-report.js';
import { benchOldTests } from './old-tests.js';
import { benchPages } from './pages.js';
import { benchPastRegressions } from './past-regressions.js';
import { benchReads } from './reads.js';
import { benchRegressions } from './regressions.js';
import { benchScale } from './scale.js';
import { benchSmallClient } from './small-client.js';
import { benchSmallReads } from './small-reads.js';
import { benchSubmit } from './submit.js';

/** These share one history. Those that change it come last. */
const ON_HISTORY = {
  reads: benchReads,
  'small-reads': benchSmallReads,
  footprint: benchFootprint,
  submit: benchSubmit,
  cost: benchCost,
  deletion: benchDeletion,
};
const ON_THEIR_OWN = {
  'large-report': () => withServer((server) => benchLargeReport(server, reportMib)),
  detection: () => withServer(benchDetection),
  branches: () => withTwoServers(benchBranches),
  import: () => withServer((server) => benchImport(server, samples)),
  pages: () =>
    installAll().then(() =>
      withServer((server) =>
        release
          ? withServer((old) => benchPages(server, old), { cli: join(release, 'dist/cli/main.js') })
          : benchPages(server),
      ),
    ),
  regressions: () => withServer(benchRegressions),
  'past-regressions': () => withTwoServers(benchPastRegressions),
  'old-tests': () => withTwoServers(benchOldTests),
  scale: () => withTwoServers(benchScale, keep),
  'small-client': benchSmallClient,
};

function readScale(text) {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be a whole number from 1.');
  return Number(text);
}

async function withServer(work, options) {
  const server = await start(options);
  try {
    await work(server);
  } finally {
    await server.stop();
  }
}

const withTwoServers = (work, kept) =>
  withServer((first) => withServer((second) => work(first, second), { kept: kept && join(kept, 'second') }), {
    kept: kept && join(kept, 'first'),
  });

const withHistory = (runs, work) => withServer(async (server) => work(await loadHistory(server, runs)));

program
  .name('npm run bench --')
  .option(
    '--scale <n>',
    'makes the history n times as long, and compares it with the usual one',
    readScale,
    1,
  )
  .option('--samples <n>', 'how many samples the part import has', readScale, 5_000_000)
  .option('--report-mib <n>', 'the size of the report in the part large-report', readScale, 128)
  .option('--release <folder>', 'a built checkout of the release, to which the part pages compares the graph')
  .option('--keep <folder>', 'where the part scale keeps its databases, to use them again')
  .addArgument(
    new Argument('[parts...]', 'what to measure')
      .choices(Object.keys({ ...ON_HISTORY, ...ON_THEIR_OWN }))
      .default(Object.keys(ON_HISTORY)),
  )
  .parse();
const { scale, samples, reportMib, release, keep } = program.opts();
const chosen = (parts) => Object.keys(parts).filter((name) => program.processedArgs[0].includes(name));

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}, embedded PostgreSQL\n`);
if (chosen(ON_HISTORY).length > 0) {
  await withHistory(RUNS * scale, async (history) => {
    if (scale > 1) await withHistory(RUNS, (usual) => benchGrowth(usual, history));
    for (const name of chosen(ON_HISTORY)) await ON_HISTORY[name](history);
  });
}
for (const name of chosen(ON_THEIR_OWN)) await ON_THEIR_OWN[name]();
