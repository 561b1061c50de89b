import { spawn } from 'node:child_process';
import { closeSync, fstatSync, openSync, readFileSync } from 'node:fs';

// Runs its arguments, and interrupts them when its input ends, as it does however Node dies. The signal is repeated
// because a background command ignores it until it has set a handler.
const WATCHER = `
exec 3<&0
"$@" 3<&- &
command=$!
(read -r _ <&3; while kill -INT $command 2>/dev/null; do sleep 1; done) &
reader=$!
wait $command
status=$?
kill $reader 2>/dev/null
exit $status`;

export interface Watched {
  /** Gives whether the command succeeded. */
  exited: Promise<boolean>;
  isRunning(): boolean;
  stop(): Promise<void>;
  /** The line of its output that best tells why it failed. */
  failure(): string;
}

/** Starts a command that cannot outlive this process, with its output added to a log. */
export function spawnWatched(command: string[], log: string): Watched {
  const output = openSync(log, 'a', 0o600);
  const start = fstatSync(output).size;
  const child = spawn('/bin/sh', ['-c', WATCHER, 'lntq-watcher', ...command], {
    // Its own session keeps Ctrl-C away: open requests still need the database.
    detached: true,
    cwd: '/',
    env: { PATH: process.env.PATH, LC_ALL: 'C', TZ: 'UTC' },
    stdio: ['pipe', output, output],
  });
  closeSync(output);

  let running = true;
  let spawnError: Error | undefined;
  child.on('error', (error) => (spawnError = error));
  const exited = new Promise<boolean>((resolve) => {
    child.on('close', (status) => {
      running = false;
      resolve(status === 0);
    });
  });
  return {
    exited,
    isRunning: () => running,
    async stop() {
      child.stdin?.destroy();
      await exited;
    },
    failure() {
      if (spawnError) return spawnError.message;
      const lines = readFileSync(log).subarray(start).toString().trim().split('\n');
      // Clients that come too early are refused with a FATAL line too.
      const causes = lines.filter((line) => !line.includes('the database system is'));
      const cause = causes.map((line) => /(?:FATAL|PANIC|error):\s+(.*)/.exec(line)?.[1]).find(Boolean);
      return cause ?? lines.at(-1) ?? '';
    },
  };
}
