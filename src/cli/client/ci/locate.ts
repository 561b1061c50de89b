import { CommandError } from '../../terminal/errors.js';
import { printWarning } from '../../terminal/output.js';
import { isWhole } from '../git/history.js';
import { type Checkout, type Place, placeOf, type PlaceOptions } from '../git/place.js';
import { fetchBranch } from '../git/remotes.js';
import { BY_ARRIVAL } from '../reports/placement.js';

/** Finds HEAD's place for certain, or fails. It fetches what a CI service's checkout has left out, or left stale. */
export async function locateHead(checkout: Checkout, options: PlaceOptions): Promise<Place> {
  const { head } = checkout;
  // A clone that has all that it takes needs no remote, so a failure matters only if a doubt is left.
  const failure = await fetchTargets(checkout, options);
  const place = await placeOf(checkout, head, options);
  if (place.doubt) throw new CommandError(`${place.doubt}${failure ? `. Fetching failed: ${failure}` : ''}`);
  if (place.branch === null && !(await isWhole(head))) printWarning(BY_ARRIVAL);
  return place;
}

/** Gives the reason for the first failure. */
async function fetchTargets(
  { remote, main, job }: Checkout,
  { base }: PlaceOptions,
): Promise<string | undefined> {
  if (remote === undefined) return 'the clone has no remote';
  const target = base?.startsWith(`${remote}/`)
    ? base.slice(remote.length + 1)
    : (base ?? job.request?.target);
  let failure: string | undefined;
  for (const branch of new Set([main, target].filter((each) => each !== undefined))) {
    await fetchBranch(remote, branch).catch((error: unknown) => (failure ??= (error as Error).message));
  }
  return failure;
}
