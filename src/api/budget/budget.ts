import { setImmediate } from 'node:timers/promises';
import type { Meter } from '../../db/meter.js';
import { MIB } from '../../formats/sizes.js';
import { type ApiError, invalid } from '../errors.js';

const MAX_READ_MIB = 128;
const MAX_ANSWER_MIB = 64;
const MAX_ERRORS = 1000;

// Fewer than the pool has, so that one request cannot take every connection.
const MAX_STATEMENTS = 4;

// A query is heavy past this, or once it repeats a scan. Others are as slow as the database is, and so are left to the
// statement timeout.
const HEAVY_COST = 250_000;
const HEAVY_SECONDS = 4;

/** In units of what graphql-js takes for a field that has no resolver. */
export interface Pace {
  /** How much is done before other requests get a turn. */
  slice: number;
  /** What a field with no resolver takes in this executor. */
  plainField: number;
}

export interface Terms {
  maxCost: number;
  pace: Pace;
  /** When the query began, if it is to be stopped for being both heavy and slow. */
  timedFrom?: number | undefined;
}

const ADVICE = 'ask for smaller pages, fewer fields or a narrower range';

const ANSWERED = invalid('The request has been answered');

export const answerTooLarge = (): ApiError =>
  invalid(`The answer is past the size limit of ${MAX_ANSWER_MIB} MiB; ${ADVICE}`);

export const MAX_ANSWER_BYTES = MAX_ANSWER_MIB * MIB;

/** What one execution may take, counted as it goes. A method that finds a limit passed throws, and ends the execution. */
export class Budget implements Meter {
  readonly cancellers = new Set<() => void>();
  private readonly used = { cost: 0, readBytes: 0, answerBytes: 0, errors: 0, slice: 0 };
  private readonly scans = new Set<object>();
  private nextTurn: Promise<void> | undefined;
  private freeStatements = MAX_STATEMENTS;
  private readonly waiting: (() => void)[] = [];
  private lastAlone: Promise<unknown> = Promise.resolve();
  private timer: NodeJS.Timeout | undefined;
  private untimedMs = 0;
  private ending: Error | undefined;
  private interrupt: ((refusal: Error) => void) | undefined;

  constructor(readonly terms: Terms) {}

  get isOver(): boolean {
    return this.ending !== undefined;
  }

  get hasTurnsToCome(): boolean {
    return this.nextTurn !== undefined;
  }

  /** Gives what `work` does, unless a limit is passed first. Either way, whatever is left of it is stopped. */
  async run<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    try {
      return await new Promise<Result>((resolve, reject) => {
        this.interrupt = reject;
        Promise.resolve(work()).then(resolve, reject);
      });
    } finally {
      clearTimeout(this.timer);
      this.ending ??= ANSWERED;
      // It holds the result, which would otherwise outlive the request until a full collection.
      this.interrupt = undefined;
    }
  }

  spend(cost: number): void {
    const { maxCost } = this.terms;
    this.check(
      (this.used.cost += cost) > maxCost &&
        invalid(`The request's cost has passed the limit of ${maxCost} values; ${ADVICE}`),
    );
    if (this.used.cost > HEAVY_COST) this.startClock();
  }

  turn(effort: number): Promise<void> | undefined {
    if (this.used.slice > 0 && this.used.slice + effort > this.terms.pace.slice) {
      this.used.slice = 0;
      const turn = Promise.resolve(this.nextTurn).then(async () => {
        await setImmediate();
        if (this.nextTurn === turn) this.nextTurn = undefined;
      });
      this.nextTurn = turn;
    }
    this.used.slice += effort;
    return this.nextTurn;
  }

  countRead(bytes: number): void {
    this.check(
      (this.used.readBytes += bytes) > MAX_READ_MIB * MIB &&
        invalid(`The request reads more than the limit of ${MAX_READ_MIB} MiB of stored data; ${ADVICE}`),
    );
  }

  async admit<Result>(statement: () => Promise<Result>): Promise<Result> {
    if (this.freeStatements-- <= 0) await new Promise<void>((resolve) => this.waiting.push(resolve));
    try {
      this.check(false);
      return await statement();
    } finally {
      this.freeStatements++;
      this.waiting.shift()?.();
    }
  }

  /** Runs work that takes much memory, after any other such work of the request's. */
  alone<Result>(work: () => Result): Promise<Result> {
    const result = this.lastAlone.then(() => {
      this.check(false);
      return work();
    });
    this.lastAlone = result.catch(() => undefined);
    return result;
  }

  /** Does work that belongs to reading the request, and so puts off the time limit if its clock has not started. */
  async untimed<Result>(work: () => Promise<Result>): Promise<Result> {
    const start = performance.now();
    const result = await work();
    this.untimedMs += performance.now() - start;
    return result;
  }

  countAnswer(bytes: number): void {
    this.check((this.used.answerBytes += bytes) > MAX_ANSWER_BYTES && answerTooLarge());
  }

  countScan(field: object): void {
    if (this.scans.has(field)) this.startClock();
    this.scans.add(field);
  }

  countError({ message }: ApiError): void {
    this.check(
      ++this.used.errors > MAX_ERRORS &&
        invalid(`The query has passed the limit of ${MAX_ERRORS} errors. The last was: ${message}`),
    );
  }

  private startClock(): void {
    const { timedFrom } = this.terms;
    if (timedFrom === undefined || this.timer || this.isOver) return;
    const expire = (): void => {
      this.end(invalid(`The query ran past the time limit of ${HEAVY_SECONDS} s for a heavy one; ${ADVICE}`));
    };
    const deadline = timedFrom + this.untimedMs + HEAVY_SECONDS * 1000;
    this.timer = setTimeout(expire, Math.max(0, deadline - performance.now()));
  }

  private check(refusal: ApiError | false): void {
    if (refusal) this.end(refusal);
    if (this.ending) throw this.ending;
  }

  private end(refusal: ApiError): void {
    this.ending ??= refusal;
    this.interrupt?.(this.ending);
    for (const cancel of this.cancellers) cancel();
    this.cancellers.clear();
  }
}
