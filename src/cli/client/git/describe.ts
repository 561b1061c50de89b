// A report's `commit`, from git.
import { type Commit, MAX_ANCESTORS, MAX_DETAIL_LENGTH } from '../../../formats/report/commit.js';
import { firstParentsFrom, since } from './history.js';
import type { Place } from './place.js';
import { askGit, gitLines } from './run.js';

/** Leaves room for the merge base and its history, without which a long branch could not be placed. */
const MAX_OWN_COMMITS = MAX_ANCESTORS / 2;

/** It must end in a word after a dot, so that `checkout@v4` and `left-pad@1.3.0` stay. */
const ADDRESS = /[\p{L}\p{N}._%+[\]-]+@(?:[\p{L}\p{N}-]+\.)+\p{L}{2,}/gu;

export async function describeCommit(place: Place): Promise<Commit> {
  const flags = ['-1', '--no-show-signature', '--encoding=UTF-8', '--format=%ct%n%an%n%s'];
  // A shallow clone of a merge commit lacks the pull request's head.
  const text = await askGit('log', ...flags, place.hash, '--');
  const [seconds, author = '', subject = ''] = text?.split('\n') ?? [];
  const time = new Date(Number(seconds) * 1000);
  return {
    branch: place.branch && withoutAddresses(place.branch),
    ancestors: await ancestorsOf(place),
    subject: withoutAddresses(subject) || null,
    author: withoutAddressesInName(author) || null,
    time: time.getUTCFullYear() <= 9999 ? time : null,
  };
}

async function ancestorsOf({ hash, branch, mainBase }: Place): Promise<string[]> {
  if (mainBase === undefined) return (await firstParentsFrom(hash, MAX_ANCESTORS + 1)).slice(1);
  const flags = ['--topo-order', '--skip=1', `--max-count=${MAX_OWN_COMMITS}`];
  const own = branch === null ? [] : await gitLines('rev-list', ...flags, ...since([mainBase], hash));
  return [...own, ...(await firstParentsFrom(mainBase, MAX_ANCESTORS - own.length))];
}

/** It is cut first, as the pattern is slow on a very long word, and with a margin, so that no half address stays. */
export function withoutAddresses(text: string): string {
  return shortened(text.slice(0, 4 * MAX_DETAIL_LENGTH).replace(ADDRESS, '…'));
}

/** In a name, even `root@localhost` is an address. */
export function withoutAddressesInName(name: string): string {
  const words = name.split(/\s+/).filter((word) => !/.@./.test(word));
  return shortened(words.join(' '));
}

const shortened = (text: string): string => Array.from(text.trim()).slice(0, MAX_DETAIL_LENGTH).join('');
