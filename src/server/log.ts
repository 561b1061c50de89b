import { write } from 'node:fs';
import { type Logger, pino } from 'pino';
import { escapeControls } from '../formats/controls.js';
import type { Settings } from './settings.js';

const MAX_WAITING_CHARACTERS = 4 * 1024 * 1024;
const RETRY_MS = 50;

/** JSON lines on standard error. On a terminal, requests would bury what the start has printed. */
export function createLog(level: Settings['logLevel']): Logger {
  const hooks = { streamWrite: (line: string) => `${escapeControls(line.trimEnd())}\n` };
  return pino(
    { level: level ?? (process.stderr.isTTY ? 'warn' : 'info'), hooks },
    lossyWriter(process.stderr.fd),
  );
}

/** Drops lines that the reader is too slow for. pino's own writers wait for it, at the latest on exit. */
function lossyWriter(fd: number): { write: (line: string) => void } {
  let waiting = '';
  let isWriting = false;

  function writeWaiting(): void {
    isWriting = waiting !== '';
    if (isWriting) writeAll(Buffer.from(waiting));
    waiting = '';
  }

  function writeAll(bytes: Buffer): void {
    write(fd, bytes, (error, written) => {
      if (error?.code === 'EAGAIN') setTimeout(writeAll, RETRY_MS, bytes).unref();
      else if (!error && written < bytes.length) writeAll(bytes.subarray(written));
      else writeWaiting();
    });
  }

  return {
    write(line) {
      if (waiting.length < MAX_WAITING_CHARACTERS) waiting += line;
      if (!isWriting) writeWaiting();
    },
  };
}
