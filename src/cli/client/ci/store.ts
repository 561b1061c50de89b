import { quote } from '../../../formats/format-error.js';
import { CommandError, isUsersMistake } from '../../terminal/errors.js';
import { asCode } from '../../terminal/markdown.js';
import { printMessage, printWarning } from '../../terminal/output.js';
import { type Candidate, onlyOne } from '../gate/candidate.js';
import { shortHash } from '../git/history.js';
import type { Place } from '../git/place.js';
import type { Server } from '../remote/options.js';
import { isKeyRefused } from '../remote/routes.js';
import { atPlace, commitNamed, isHashOf, onBranch, orderValueOf } from '../reports/commit.js';
import type { FileReport } from '../reports/load.js';
import { type SendOptions, senderTo } from '../reports/send.js';
import { isEmpty } from './review.js';

export async function checkOrder(files: FileReport[], place: Place): Promise<void> {
  const value = onlyOne('order', files, orderValueOf);
  if (isHashOf(value, place) || !(await commitNamed(value))) return;
  throw new CommandError(
    `Order ${quote(value)} is another commit than HEAD, ${shortHash(place.commit)}; check that commit out, or give --order with HEAD's hash`,
  );
}

/** The results are HEAD's, whatever their order is called. */
export async function placeFiles(
  files: FileReport[],
  place: Place,
  options: SendOptions,
): Promise<FileReport[]> {
  if (files.every((file) => isHashOf(orderValueOf(file), place)))
    return Promise.all(files.map((file) => atPlace(file, place, options.branch)));
  const { branch } = place;
  return branch === null ? files : files.map((file) => onBranch(file, branch));
}

export async function store(server: Server, files: FileReport[], options: SendOptions): Promise<void> {
  const send = senderTo(server, options);
  for (const file of files) (await send(file)).forEach(printMessage);
}

/** A branch's verdict does not depend on it. `note` is Markdown. */
export async function storeIfAllowed(
  server: Server,
  candidate: Candidate,
  options: SendOptions,
): Promise<{ storedOn?: string; note: string }> {
  const notStored = (reason: string): { note: string } => {
    printMessage(`Nothing was stored, as ${reason}`);
    return { note: `Nothing was stored, as ${reason}.` };
  };
  if (isEmpty(candidate)) return notStored('the files have no results');
  if (server.token === undefined) return notStored('the job has no key');
  try {
    await store(server, candidate.files, options);
    const storedOn = candidate.files[0]?.report.order.commit?.branch ?? undefined;
    return { storedOn, note: 'The results are stored on the branch.' };
  } catch (error) {
    if (!isUsersMistake(error)) throw error;
    if (isKeyRefused(error)) return notStored('the key may not submit');
    printWarning(`Storing the results failed. ${error.message}`);
    return { note: `Storing the results failed: ${asCode(error.message)}` };
  }
}
