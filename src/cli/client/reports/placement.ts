import { hostname } from 'node:os';
import { type Command, InvalidArgumentError } from 'commander';
import type { SuiteDefinition } from '../../../formats/suite/definition.js';
import { ORDER_FIELD } from '../../../formats/suite/standard.js';
import { positionOf, readHead } from '../git/history.js';
import type { Server } from '../remote/options.js';
import { lastOrdersOf } from '../remote/routes.js';
import { firstOrderField } from '../suites/suite.js';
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
  defaultOrder?: (suite: SuiteDefinition) => Promise<Head>;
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

/** `withoutGit` may give an order where there is no HEAD. */
export function placementOf(
  { machine, order }: PlacementOptions,
  withoutGit?: (suite: SuiteDefinition) => Promise<string | undefined>,
): Placement {
  let head: Promise<Head> | undefined;
  const defaultOrder = (suite: SuiteDefinition): Promise<Head> =>
    (head ??= readHead().then(withPosition, async (error: unknown) => {
      const lack = `No order is named, and git's HEAD cannot be read (${(error as Error).message})`;
      const value = await withoutGit?.(suite);
      if (value === undefined) throw new CommandError(`${lack}; give --order`);
      printWarning(`${lack}, so this is order ${value}; --order names another`);
      return { hash: value, position: null };
    }));
  return { machine, order, defaultMachine: hostname(), defaultOrder };
}

async function withPosition(hash: string): Promise<Head> {
  const position = await positionOf(hash);
  if (position === null) printWarning(BY_ARRIVAL);
  return { hash, position };
}

/** Counts 1, 2, 3 in a suite that `--create` makes outside a repository. Any other has revisions of its own. */
export async function nextOrder(server: Server, suite: SuiteDefinition): Promise<string | undefined> {
  if (suite.main_branch || firstOrderField(suite) !== ORDER_FIELD) return undefined;
  const [last = '0'] = await lastOrdersOf(server, suite);
  return /^\d{1,6}$/.test(last) ? String(Number(last) + 1) : undefined;
}
