import { FormatError, quote } from '../format-error.js';
import { unexpected } from '../messages.js';
import { checkText, isLongerThan } from '../syntax/text.js';
import { parseTime } from '../syntax/time.js';
import { readLabel } from './fields.js';
import type { Warnings } from './warnings.js';

/** What a report says of its order. */
export interface Commit {
  branch: string | null;
  /** Order values, nearest first. */
  ancestors: string[];
  subject: string | null;
  author: string | null;
  time: Date | null;
}

export const MAX_ANCESTORS = 1000;

/** A longer subject or author is cut short, since refusing it would lose the results. */
export const MAX_DETAIL_LENGTH = 1000;

const KNOWN_KEYS = ['branch', 'ancestors', 'subject', 'author', 'time'];

export function readCommit(commit: Record<string, unknown>, warnings: Warnings): Commit {
  for (const key of Object.keys(commit).filter((each) => !KNOWN_KEYS.includes(each))) {
    warnings.add(() => `The commit's key ${quote(key)} is ignored; it may have ${KNOWN_KEYS.join(', ')}`);
  }
  const time = readDetail(commit.time, 'commit.time', warnings);
  return {
    branch: commit.branch == null ? null : readBranchName(commit.branch, 'commit.branch'),
    ancestors: readAncestors(commit.ancestors ?? [], 'commit.ancestors'),
    subject: readDetail(commit.subject, 'commit.subject', warnings),
    author: readDetail(commit.author, 'commit.author', warnings),
    time: time === null ? null : parseTime(time, 'commit.time'),
  };
}

export function writeCommit({ ancestors, time, ...texts }: Commit): Record<string, unknown> {
  const members = { ...texts, time: time?.toISOString(), ancestors: ancestors.length > 0 ? ancestors : null };
  return Object.fromEntries(Object.entries(members).filter(([, value]) => value != null));
}

/** An empty name is refused, as it is most likely an unset variable, and must not pass for the main line. */
export function readBranchName(value: unknown, where: string): string {
  if (typeof value !== 'string') throw unexpected(where, value, "a branch's name as a string");
  return readLabel(value, where, "a branch's name");
}

export function readAncestors(list: unknown, where: string): string[] {
  if (!Array.isArray(list)) throw unexpected(where, list, 'a list of order values, nearest first');
  if (list.length > MAX_ANCESTORS) {
    throw new FormatError(`${where} has ${list.length} values; send only the nearest ${MAX_ANCESTORS}`);
  }
  return list.map((value: unknown, i) => {
    if (Number.isSafeInteger(value)) return String(value);
    if (typeof value !== 'string') throw unexpected(`${where}[${i}]`, value, 'an order value as a string');
    return readLabel(value, `${where}[${i}]`, 'an order value');
  });
}

function readDetail(value: unknown, where: string, warnings: Warnings): string | null {
  if (value == null) return null;
  if (typeof value !== 'string') throw unexpected(where, value, 'a string');
  const text = value.trim();
  checkText(text, where);
  if (!isLongerThan(text, MAX_DETAIL_LENGTH)) return text || null;
  warnings.add(() => `${where} is cut to its first ${MAX_DETAIL_LENGTH} characters`);
  return Array.from(text.slice(0, 2 * MAX_DETAIL_LENGTH))
    .slice(0, MAX_DETAIL_LENGTH)
    .join('');
}
