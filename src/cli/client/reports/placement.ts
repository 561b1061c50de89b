import { hostname } from 'node:os';
import { type Command, InvalidArgumentError } from 'commander';
import { positionOf, readHead } from '../git/history.js';
import { CommandError } from '../../terminal/errors.js';
import { printWarning } from '../../terminal/output.js';

export const BY_ARRIVAL =
  'The clone is shallow, so a new commit is placed by its arrival; fetch the whole history, as "fetch-depth: 0" does on GitHub';

export interface PlacementOptions {
  machine?: string;
  order?: string;
}

export interface Head {
  hash: string;
  position: number | null;
}

/** Where a run belongs: what overrides its file, and what stands in where both say nothing. */
export interface Placement extends PlacementOptions {
  defaultMachine?: string;
  defaultOrder?: () => Promise<Head>;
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
  let head: Promise<Head> | undefined;
  return { machine, order, defaultMachine: hostname(), defaultOrder: () => (head ??= readHeadAndWarn()) };
}

async function readHeadAndWarn(): Promise<Head> {
  const hash = await readHead().catch((error: unknown) => {
    const reason = (error as Error).message;
    throw new CommandError(`No order is named, and git's HEAD cannot be read (${reason}); give --order`);
  });
  const position = await positionOf(hash);
  if (position === null) printWarning(BY_ARRIVAL);
  return { hash, position };
}
