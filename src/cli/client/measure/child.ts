// Runs a program so that nothing which it starts outlives it.
import { type ChildProcess, spawn, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { stripVTControlCharacters } from 'node:util';

export interface Ending {
  /** How it went wrong, as in "exited with status 1"; undefined if it did not. */
  fault: string | undefined;
  stdout: Buffer;
  /** The last lines of both outputs. */
  tail: string[];
}

const MOST_OUTPUT = 256 * 2 ** 20;
const TAIL = { bytes: 4000, lines: 20 };
/** The time to end in, after being asked to. */
const GRACE_MS = 2000;
const HAS_GROUPS = process.platform !== 'win32';

/** `signal` stops it. Standard output is kept only if `keeps` says so. */
export async function runChild(
  program: string,
  args: string[],
  { signal, keeps, ...options }: SpawnOptions & { signal: AbortSignal; keeps?: boolean },
): Promise<Ending> {
  const child = spawn(program, args, { ...options, detached: HAS_GROUPS, stdio: ['ignore', 'pipe', 'pipe'] });
  const chunks: Buffer[] = [];
  let [size, tail] = [0, Buffer.alloc(0)];
  const note = (chunk: Buffer): void => {
    tail = Buffer.concat([tail, chunk]).subarray(-TAIL.bytes);
  };
  const stop = (): void => {
    signalAll(child, 'SIGTERM');
    void setTimeout(GRACE_MS, undefined, { ref: false }).then(() => {
      if (child.exitCode === null && child.signalCode === null) signalAll(child, 'SIGKILL');
    });
  };
  child.stderr.on('data', note);
  child.stdout.on('data', (chunk: Buffer) => {
    note(chunk);
    if (!keeps || size > MOST_OUTPUT) return;
    chunks.push(chunk);
    if ((size += chunk.length) > MOST_OUTPUT) stop();
  });
  const closed = new Promise((resolve) => child.on('close', resolve));

  signal.addEventListener('abort', stop);
  const fault = await once(child, 'exit').then(
    ([status, killer]) =>
      status === 0
        ? undefined
        : killer
          ? `was ended by ${String(killer)}`
          : `exited with status ${String(status)}`,
    (error: unknown) => `could not start (${(error as Error).message})`,
  );
  signal.removeEventListener('abort', stop);
  // What it left in the background would slow the next run.
  signalAll(child, 'SIGKILL');
  // A daemon that has left the group may hold the pipes open for ever.
  await Promise.race([closed, setTimeout(GRACE_MS, undefined, { ref: false })]);
  child.stdout.destroy();
  child.stderr.destroy();
  return {
    fault: size > MOST_OUTPUT ? 'printed more than 256 MiB' : fault,
    stdout: Buffer.concat(chunks),
    tail: stripVTControlCharacters(tail.toString())
      .split(/[\r\n]+/)
      .filter((line) => line.trim() !== '')
      .slice(-TAIL.lines),
  };
}

function signalAll({ pid }: ChildProcess, signal: NodeJS.Signals): void {
  try {
    if (pid !== undefined) process.kill(HAS_GROUPS ? -pid : pid, signal);
  } catch {
    // All have ended.
  }
}
