// The trailer `Lntq-Accept: PATTERN`, by which a commit accepts the changes of some tests.
import { since } from '../git/history.js';
import type { Place } from '../git/place.js';
import { gitLines } from '../git/run.js';

/** Those of the branch's own commits. One that has reached the main branch or the target accepts nothing more. */
export async function readAccepts({ hash, base, mainBase }: Place): Promise<string[]> {
  const bases = [base, mainBase].filter((each) => each !== undefined);
  const flags = [
    '--no-show-signature',
    '--encoding=UTF-8',
    '--format=%(trailers:key=Lntq-Accept,valueonly,unfold)',
  ];
  const patterns = await gitLines('log', ...flags, ...since(bases, hash));
  return [...new Set(patterns.map((pattern) => pattern.trim()))];
}

export function acceptorOf(patterns: string[]): (test: string) => boolean {
  return (test) => patterns.some((pattern) => matches(pattern, test));
}

/** `*` stands for any text, and nothing else is special. A regular expression could take ages over many stars. */
export function matches(pattern: string, name: string): boolean {
  const [first = '', ...middle] = pattern.split('*');
  const last = middle.pop();
  if (last === undefined) return name === pattern;
  if (!name.startsWith(first)) return false;
  let end = first.length;
  for (const part of middle) {
    const start = name.indexOf(part, end);
    if (start < 0) return false;
    end = start + part.length;
  }
  return name.slice(end).endsWith(last);
}
