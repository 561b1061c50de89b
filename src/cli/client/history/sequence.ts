// The sequence of a history's commits, and their places among a suite's orders.
import type { ActionEntry, ActionHistory } from '../../../formats/results/action-history.js';
import { isCommitHash } from '../../../formats/suite/repository.js';
import { printProgress } from '../../terminal/output.js';
import { isFullHash, isShallow } from '../git/history.js';
import { askGit } from '../git/run.js';
import type { ListedOrder } from '../remote/routes.js';

/** Each commit once, by its first entry. Every list keeps its sequence where the lists agree, and time does the rest. */
export function commitsOf({ lists }: ActionHistory): ActionEntry[] {
  const queues = lists.map(({ entries }) => {
    const queue = new Map<string, ActionEntry>();
    for (const entry of entries) if (!queue.has(entry.hash)) queue.set(entry.hash, entry);
    return { waiting: queue, reversed: [...queue.values()].reverse() };
  });
  const isFirstEverywhere = ({ hash }: ActionEntry): boolean =>
    queues.every(({ waiting, reversed }) => !waiting.has(hash) || reversed.at(-1)?.hash === hash);
  const commits: ActionEntry[] = [];
  for (;;) {
    const heads = queues.flatMap(({ reversed }) => reversed.at(-1) ?? []);
    heads.sort((a, b) => Number(a.commitTime ?? a.time) - Number(b.commitTime ?? b.time));
    const next = heads.find(isFirstEverywhere) ?? heads[0];
    if (!next) return commits;
    commits.push(next);
    for (const { waiting, reversed } of queues) {
      waiting.delete(next.hash);
      while (reversed.length > 0 && !waiting.has(reversed.at(-1)?.hash ?? '')) reversed.pop();
    }
  }
}

/** The positions that `submit` would give those of the commits that the clone has. */
export async function positionsInGit(hashes: string[]): Promise<Map<string, number>> {
  const positions = new Map<string, number>();
  if (await isShallow().catch(() => true)) return positions;
  for (const [index, hash] of hashes.filter(isFullHash).entries()) {
    if (index % 100 === 99) printProgress(`Looking for commit ${index + 1} of ${hashes.length} in the clone`);
    const count = await askGit('rev-list', '--count', hash, '--');
    if (count !== undefined) positions.set(hash, Number(count));
  }
  return positions;
}

/**
 * An order with no position goes last, and can be given git's later. That is right for a commit that git does not know,
 * unless the suite has a later one. Then it takes the position of the commit before it, or 0.
 */
export function positionsOf(
  commits: ActionEntry[],
  inGit: Map<string, number>,
  stored: ListedOrder[],
): Map<string, number | null> {
  const values = new Set(stored.map(({ value }) => value));
  const last = stored.at(-1);
  const isForeign = last !== undefined && !commits.some(({ hash }) => hash === last.value);
  const lastEarly = commits.findLastIndex(
    ({ hash, commitTime, time }) =>
      values.has(hash) || (isForeign && Number(commitTime ?? time) < Number(last.time ?? Infinity)),
  );
  let previous = 0;
  return new Map(
    commits.map(({ hash }, index) => {
      const own = inGit.get(hash);
      previous = own ?? previous;
      if (values.has(hash)) return [hash, null];
      // Any other value would be sorted by its digits.
      const canArrive = index > lastEarly && isCommitHash(hash) && /[a-f]/i.test(hash);
      return [hash, own ?? (canArrive ? null : previous)];
    }),
  );
}

/** How many of the commits that git did not place are now stored out of the history's sequence. */
export function countMisplaced(commits: ActionEntry[], guessed: Set<string>, stored: ListedOrder[]): number {
  const ranks = new Map(stored.map(({ value }, rank) => [value, rank]));
  const hashes = commits.map(({ hash }) => hash).filter((hash) => ranks.has(hash));
  const rankAt = (index: number): number => ranks.get(hashes[index] ?? '') ?? NaN;
  return hashes.filter(
    (hash, index) =>
      guessed.has(hash) && (rankAt(index - 1) > rankAt(index) || rankAt(index) > rankAt(index + 1)),
  ).length;
}
