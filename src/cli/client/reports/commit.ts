// Giving a report the branch and the details of the commit that its order names.
import type { Commit } from '../../../formats/report/commit.js';
import { quote } from '../../../formats/format-error.js';
import type { SuiteDefinition } from '../../../formats/suite/definition.js';
import { printMessage, printWarning } from '../../terminal/output.js';
import { describeCommit, withoutAddresses } from '../git/describe.js';
import { isFullHash, parentsOf, positionOf, resolveCommit } from '../git/history.js';
import { readJob } from '../git/job.js';
import { branchName, type Checkout, type Place, placeOf, readCheckout } from '../git/place.js';
import type { Server } from '../remote/options.js';
import { howToSetMainBranch, knowsBranches, requireBranches } from '../suites/main-branch.js';
import { firstOrderField } from '../suites/suite.js';
import type { FileReport } from './load.js';

/** The parameter of a run of a pull request's merge commit, which has the commit that it was merged into. */
export const MERGED_INTO = 'merged_into';

const NO_DETAILS: Commit = { branch: null, ancestors: [], subject: null, author: null, time: null };

export const orderValueOf = ({ suite, report }: FileReport): string =>
  report.order.fields[firstOrderField(suite)] ?? '';

/** Whether an order's value is the hash of the place, or the start of it. */
export function isHashOf(value: string, { commit, hash }: Place): boolean {
  return value.length >= 7 && [commit, hash].some((each) => each.startsWith(value.toLowerCase()));
}

/** The commit of this clone that an order's value is a hash of. Digits alone are more likely a build's number. */
export async function commitNamed(value: string): Promise<string | undefined> {
  if (!/^(?=.*[a-f])[\da-f]{7,64}$/i.test(value)) return undefined;
  const commit = await resolveCommit(value);
  return commit?.startsWith(value.toLowerCase()) ? commit : undefined;
}

/** What the file says of its commit stands, unless it says "main line" of a commit that is off it. */
export async function atPlace(file: FileReport, place: Place, flag?: string): Promise<FileReport> {
  const { suite, report } = file;
  const [own, found] = [report.order.commit ?? NO_DETAILS, await describeCommit(place)];
  const isOwnOff = own.branch !== null && own.branch !== (suite.main_branch ?? 'main');
  const branchNames = [flag, isOwnOff ? own.branch : null, found.branch].map((name) => name ?? undefined);
  const commit = {
    branch:
      isOwnOff || found.branch ? branchName(branchNames, place.hash, suite.main_branch ?? 'main') : null,
    ancestors: own.ancestors.length > 0 ? own.ancestors : found.ancestors,
    subject: own.subject ?? found.subject,
    author: own.author ?? found.author,
    time: own.time ?? found.time,
  };
  const order = { ...report.order, commit };
  const isMerge = place.hash !== place.commit;
  if (isMerge && !place.hash.startsWith(orderValueOf(file).toLowerCase())) {
    order.fields = { ...order.fields, [firstOrderField(suite)]: place.hash };
    order.position = null;
  }
  if (suite.main_branch && isFullHash(order.fields[firstOrderField(suite)] ?? ''))
    order.position ??= await positionOf(place.hash);
  const [target] = isMerge ? await parentsOf(place.commit) : [];
  const parameters = { ...report.parameters, ...(target && { [MERGED_INTO]: target }) };
  return { ...file, report: { ...report, order, parameters }, mayBeOtherCode: isMerge };
}

/** For an order that is no commit of this clone, such as a build's number. Git has no details of it. */
export function onBranch(file: FileReport, branch: string): FileReport {
  const { order } = file.report;
  const commit = { ...(order.commit ?? NO_DETAILS), branch: withoutAddresses(branch) };
  return { ...file, report: { ...file.report, order: { ...order, commit } }, mayBeOtherCode: true };
}

/** With no commit to trace, the names are all there is. Undefined if they do not point off the main line. */
function branchByName(
  file: FileReport,
  main: string,
  head: Place | undefined,
  flag?: string,
): string | undefined {
  if (flag !== undefined && flag !== main) return flag;
  if ((file.report.order.commit?.branch ?? main) !== main) return undefined;
  const { branch = main, request } = readJob();
  const isJobsOff = request !== undefined || branch !== main;
  if (!head) return isJobsOff ? branchName([branch], orderValueOf(file), main) : undefined;
  return isJobsOff || flag !== undefined ? (head.branch ?? undefined) : undefined;
}

/** Gives what `submit` does to each file. `flag` is `--branch`. Git is asked once a suite, and warns once. */
export function placerFor(server: Server, flag?: string): (file: FileReport) => Promise<FileReport> {
  const heads = new Map<string, Promise<[Checkout, Place] | []>>();
  const said = new Set<string>();
  const warn = (warning: string, ...more: string[]): void => {
    if (said.has(warning)) return;
    said.add(warning);
    printWarning(warning);
    more.forEach(printMessage);
  };

  async function locateHead(suite: SuiteDefinition): Promise<[Checkout, Place] | []> {
    const checkout = await readCheckout(suite).catch(() => undefined);
    return checkout ? [checkout, await placeOf(checkout, checkout.head, { branch: flag })] : [];
  }

  return async (file) => {
    const { suite, report } = file;
    const value = orderValueOf(file);
    if (flag !== undefined) requireBranches(suite);
    const hasBranches = Boolean(suite.main_branch ?? flag);
    if (!knowsBranches(suite) || (!hasBranches && !/^[\da-f]{7,}$/i.test(value))) return file;

    const key = JSON.stringify([suite.main_branch, suite.repository]);
    if (!heads.has(key)) heads.set(key, locateHead(suite));
    const [checkout, head] = (await heads.get(key)) ?? [];
    const other = head && !isHashOf(value, head) ? await commitNamed(value) : undefined;
    if (!checkout || !head || (!other && !isHashOf(value, head))) {
      if (!hasBranches) return file;
      const branch = branchByName(file, suite.main_branch ?? checkout?.main ?? 'main', head, flag);
      if (branch !== undefined) return onBranch(file, branch);
      if (head?.branch && !report.order.commit?.branch) {
        warn(
          `HEAD is not on the main line, but order ${quote(value)} is no commit of this clone, so it is sent as on it; --branch names a branch`,
        );
      }
      return file;
    }

    const place = other ? await placeOf(checkout, other, { branch: flag }) : head;
    if (hasBranches) {
      if (place.doubt) warn(`The results go on a branch, as git cannot tell more. ${place.doubt}`);
      return atPlace(file, place, flag);
    }
    if (place.branch !== null && !report.order.commit?.branch && (checkout.main ?? checkout.job.request)) {
      const [advice, command] = await howToSetMainBranch(server, suite, checkout);
      const where = `${place.doubt ? 'may be' : 'is'} off the repository's default branch`;
      warn(`The commit ${where}, but its results go on the main line. ${advice}`, command);
    }
    return atPlace(file, { ...place, hash: place.commit, branch: null, mainBase: undefined });
  };
}
