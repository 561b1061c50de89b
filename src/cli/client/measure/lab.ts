// Builds and runs commits, within a budget of time, and tidies up after them however it ends.
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { SuiteDefinition } from '../../../formats/suite/definition.js';
import { decodeText } from '../../../formats/syntax/text.js';
import { blaming, CommandError, isUsersMistake, reasonOf } from '../../terminal/errors.js';
import { countOf, endProgress, printProgress, printWarning } from '../../terminal/output.js';
import { shortHash } from '../git/history.js';
import { readText } from '../reports/files.js';
import { sourceOf } from '../reports/source.js';
import { Checkouts } from './checkouts.js';
import { type Ending, runChild } from './child.js';
import { environmentIn } from './environment.js';
import { type Observation, observe, type ReadingOptions } from './observation.js';

/** A commit does not build, or a run of it gave no results. */
export class Broken extends CommandError {
  constructor(
    readonly commit: string,
    message: string,
    details: string[] = [],
  ) {
    super(message, details);
  }
}

export class OutOfTime extends CommandError {
  /** Whether a command was stuck, and not merely the one whose turn it was. */
  isHang = false;
}

type Step = 'build' | 'run';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;
/** A command that is stopped after this many times its longest time so far, and a second, was hanging. */
const HANG = 3;

export class Lab {
  runs = 0;
  /** What is known so far, for the line of progress. */
  estimate = (): string => '';
  private readonly names = new Map<string, string>();
  private readonly built = new Map<string, Promise<string>>();
  private readonly longest: Partial<Record<Step, number>> = {};
  private readonly warned = new Set<string>();

  constructor(
    readonly suite: SuiteDefinition,
    readonly options: ReadingOptions,
    private readonly checkouts: Checkouts,
    private readonly signal: AbortSignal,
  ) {}

  nameOf(commit: string): string {
    return this.names.get(commit) ?? shortHash(commit);
  }

  name(commit: string, name: string): void {
    this.names.set(commit, name);
  }

  async workingTree(): Promise<string> {
    const commit = await this.checkouts.snapshot();
    this.name(commit, 'the working tree');
    return commit;
  }

  /** In random order, so that a machine which drifts or stalls harms both alike. No build comes between the two. */
  async pair(before: string, after: string): Promise<[Observation, Observation]> {
    await this.prepare(after);
    await this.prepare(before);
    if (Math.random() < 0.5) return [await this.run(before), await this.run(after)];
    const second = await this.run(after);
    return [await this.run(before), second];
  }

  async run(commit: string): Promise<Observation> {
    const { run, results } = this.options;
    const folder = await this.prepare(commit);
    const file = results === undefined ? undefined : join(folder, results);
    // An earlier run's file must not pass for this one's.
    if (file) {
      await rm(file, { force: true }).catch((error: unknown) => {
        throw new CommandError(`Cannot clear --results ${results ?? ''}: ${reasonOf(error)}`);
      });
    }
    printProgress(`Running ${this.nameOf(commit)}, after ${countOf(this.runs, 'run')}. ${this.estimate()}`);
    const { stdout, tail } = await this.shell('run', run, commit, folder);
    this.runs++;
    try {
      const text = file ? await blaming(results ?? '', () => readText(file)) : decodeText(stdout);
      if (text.trim() === '')
        throw new CommandError(file ? `${results ?? ''} is empty` : 'It printed nothing on standard output');
      const observation = await observe(sourceOf(text), this.suite, this.options);
      if (observation.readings.size === 0) throw new CommandError('It measured nothing');
      for (const warning of observation.warnings) {
        if (!this.warned.has(warning)) printWarning(warning);
        this.warned.add(warning);
      }
      return observation;
    } catch (error) {
      if (!isUsersMistake(error)) throw error;
      throw new Broken(commit, `A run of ${this.nameOf(commit)} gave no results. ${error.message}`, tail);
    }
  }

  private prepare(commit: string): Promise<string> {
    const folder = this.built.get(commit) ?? this.build(commit);
    this.built.set(commit, folder);
    return folder;
  }

  private async build(commit: string): Promise<string> {
    const { build } = this.options;
    const folder = await this.checkouts.add(commit);
    if (build !== undefined) {
      printProgress(
        `Building ${this.nameOf(commit)}, after ${countOf(this.runs, 'run')}. ${this.estimate()}`,
        true,
      );
      await this.shell('build', build, commit, folder);
    }
    return folder;
  }

  private async shell(step: Step, command: string, commit: string, cwd: string): Promise<Ending> {
    const { signal } = this;
    signal.throwIfAborted();
    const started = performance.now();
    const keeps = step === 'run' && this.options.results === undefined;
    const ending = await runChild(command, [], { shell: true, cwd, env: environmentIn(cwd), signal, keeps });
    const [time, longest] = [performance.now() - started, this.longest[step]];
    const what = `The ${step} of ${this.nameOf(commit)}`;
    if (signal.reason instanceof OutOfTime && (longest === undefined || time > HANG * longest + 1000)) {
      const message = `${what} had not ended after ${(time / 1000).toFixed(1)} s, when --max-time ran out`;
      throw Object.assign(new OutOfTime(message, ending.tail), { isHang: true });
    }
    signal.throwIfAborted();
    if (ending.fault) throw new Broken(commit, `${what} ${ending.fault}`, ending.tail);
    this.longest[step] = Math.max(longest ?? 0, time);
    return ending;
  }
}

export async function inLab<Result>(
  suite: SuiteDefinition,
  options: ReadingOptions,
  work: (lab: Lab) => Promise<Result>,
): Promise<Result> {
  const stopper = new AbortController();
  const received: NodeJS.Signals[] = [];
  const interrupt = (signal: NodeJS.Signals): void => {
    received.push(signal);
    stopper.abort(new CommandError('Interrupted'));
  };
  const expire = (): void => {
    stopper.abort(new OutOfTime('--max-time ran out before both commits had been run'));
  };
  for (const signal of SIGNALS) process.on(signal, interrupt);
  const timer = options.maxTime === undefined ? undefined : setTimeout(expire, 1000 * options.maxTime);
  let checkouts: Checkouts | undefined;
  try {
    checkouts = await Checkouts.open(stopper.signal);
    return await work(new Lab(suite, options, checkouts, stopper.signal));
  } finally {
    clearTimeout(timer);
    endProgress();
    await checkouts?.removeAll();
    for (const signal of SIGNALS) process.off(signal, interrupt);
    // Ending by the signal itself tells a shell's loop to stop too.
    if (received[0]) process.kill(process.pid, received[0]);
  }
}
