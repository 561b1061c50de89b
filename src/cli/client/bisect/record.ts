// What `--regression` gives back to the server.
import { countOf, printMessage, printWarning } from '../../terminal/output.js';
import { shortHash } from '../git/history.js';
import { postJson } from '../remote/json.js';
import { ServerError } from '../remote/server-error.js';
import type { Finding } from './hunt.js';
import { conclusionOf } from './print.js';
import type { Regression } from './regression.js';

const CANDIDATES_LISTED = 20;

function noteOf(finding: Finding): string {
  const { candidates, culprit, runs } = finding;
  const listed = candidates.slice(0, CANDIDATES_LISTED).map(shortHash).join(' ');
  const more = candidates.length - CANDIDATES_LISTED;
  return [
    `lntq bisect, after ${countOf(runs, 'run')}:`,
    conclusionOf(finding, String),
    ...(culprit || candidates.length === 0
      ? []
      : [`Candidates: ${listed}${more > 0 ? ` and ${more} more` : ''}`]),
  ].join('\n');
}

/** The answer has been printed by now, so a server that refuses it is only worth a warning. */
export async function recordFinding(
  { server, path, indicators }: Regression,
  finding: Finding,
): Promise<void> {
  // What changed some other test says nothing of this regression's cause.
  const isOwn = indicators.some(({ test, metric }) => test === finding.test && metric === finding.metric);
  const culprit = isOwn ? finding.culprit : null;
  let what = 'The answer';
  try {
    if (culprit) {
      await postJson(server, path, { culprit }, 'PATCH');
      what = 'The culprit was recorded, but the note';
    }
    await postJson(server, `${path}/notes`, { text: noteOf(finding) });
  } catch (error) {
    if (!(error instanceof ServerError)) throw error;
    const advice =
      error.status === 401 || error.status === 403 ? ". Recording takes a key with the 'triage' scope" : '';
    printWarning(`${what} was not recorded on the regression. ${error.message}${advice}`);
    return;
  }
  const why = finding.culprit
    ? ', and no culprit, since that test and metric are not among its indicators'
    : '';
  printMessage(
    `Recorded ${culprit ? 'the culprit and a note on the regression' : `a note on the regression${why}`}.`,
  );
}
