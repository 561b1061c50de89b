import console from 'node:console';
import { MACHINE } from './history.js';
import { median, rounded, timed } from './support.js';

/** Submissions to the very machine whose history is being deleted. */
export async function benchDeletion({ call, runs, nextReport }) {
  const submit = (report = nextReport()) => timed(() => call('POST', '/nts/runs?detect=false', report));
  const before = [];
  while (before.length < 7) before.push(await submit());

  let isDeleted = false;
  const deletion = timed(() => call('DELETE', `/nts/machines/${MACHINE}`)).finally(() => (isDeleted = true));
  const during = [];
  while (!isDeleted) during.push(await submit());

  console.log(`Deleting a machine of ${runs} runs`);
  console.table({
    'The deletion': { ms: rounded(await deletion) },
    'A submission before it': { ms: rounded(median(before)) },
    [`The slowest of ${during.length} during it`]: { ms: rounded(Math.max(...during)) },
  });
}
