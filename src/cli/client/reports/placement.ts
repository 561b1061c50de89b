import { hostname } from 'node:os';
import { type Command, InvalidArgumentError } from 'commander';
import { type Commit, readHead } from './git.js';
import { printWarning } from '../../terminal/output.js';

export interface PlacementOptions {
  machine?: string;
  order?: string;
}

/** Where a run belongs: what overrides its file, and what stands in where both say nothing. */
export interface Placement extends PlacementOptions {
  defaultMachine?: string;
  defaultOrder?: () => Promise<Commit>;
}

export function addPlacementOptions(command: Command): Command {
  return command
    .option('--machine <name>', "the machine (default: the file's, else the host name)", readLabel)
    .option('--order <value>', "the revision (default: the file's, else git's HEAD)", readLabel);
}

/** An unset shell variable leaves an empty value, which must not pass for an absent flag. */
export function readLabel(text: string): string {
  if (text.trim() === '') throw new InvalidArgumentError('It is empty.');
  return text.trim();
}

export function placementOf({ machine, order }: PlacementOptions): Placement {
  let head: Promise<Commit> | undefined;
  return { machine, order, defaultMachine: hostname(), defaultOrder: () => (head ??= readHeadAndWarn()) };
}

async function readHeadAndWarn(): Promise<Commit> {
  const head = await readHead();
  if (head.position === null) {
    printWarning('The clone is shallow, so a new commit is placed by its arrival; fetch the whole history');
  }
  return head;
}
