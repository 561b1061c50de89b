import { isAbsolute, normalize, sep } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { addName } from '../gate/options.js';
import { readLabel } from '../reports/placement.js';

export interface MeasureOptions {
  run: string;
  results?: string;
  build?: string;
  test?: string[];
  biggerIsBetter?: string[];
  maxRuns?: number;
  /** In seconds. */
  maxTime?: number;
}

export const DEFAULT_THRESHOLD = 0.02;
export const DEFAULT_MAX_RUNS = 100;

const SECONDS = { '': 1, s: 1, m: 60, h: 3600 };
/** A timer that is set for 25 days or more goes off at once. */
const LONGEST_TIME = 24 * 24 * SECONDS.h;

export function addMeasureOptions(command: Command, { isRequired = true } = {}): Command {
  return command
    .addOption(
      new Option('--run <command>', 'runs the benchmarks, at the top of a checkout, and prints their results')
        .argParser(readLabel)
        .makeOptionMandatory(isRequired),
    )
    .option('--results <file>', 'read this file of the checkout, and not what --run prints', readInnerPath)
    .option('--build <command>', 'runs once for each commit, first', readLabel)
    .option('--test <name>', 'only this test; may be repeated', addName)
    .option('--bigger-is-better <metric>', 'says so of a metric of your own; may be repeated', addName)
    .option(
      '--max-runs <count>',
      `the most runs of a commit in one comparison (default: ${DEFAULT_MAX_RUNS})`,
      readCount,
    )
    .option('--max-time <time>', 'the most time in all, as 90s, 10m or 2h (default: no limit)', readSeconds);
}

/** The file is deleted before each run, so it must not be one of the user's own. */
function readInnerPath(text: string): string {
  const path = normalize(readLabel(text));
  if (isAbsolute(path) || ['.', '..', '.git'].includes(path.split(sep)[0] ?? ''))
    throw new InvalidArgumentError('Expected the path of a file inside the checkout, from its top.');
  return path;
}

function readCount(text: string): number {
  if (!/^0*[1-9]\d*$/.test(text.trim())) throw new InvalidArgumentError('Expected a whole number above 0.');
  return Number(text);
}

function readSeconds(text: string): number {
  const [, number, unit = ''] = /^(\d+\.?\d*|\.\d+) ?([smh]?)$/.exec(text.trim()) ?? [];
  const seconds = Number(number) * SECONDS[unit as keyof typeof SECONDS];
  if (!(seconds > 0)) throw new InvalidArgumentError('Expected a time such as 90s, 10m or 2h.');
  return Math.min(seconds, LONGEST_TIME);
}
