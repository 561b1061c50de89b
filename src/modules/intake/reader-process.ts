// Reads one large report from standard input, and sends its parts to the server.
import { readSync } from 'node:fs';
import { FormatError } from '../../formats/format-error.js';
import type { Part } from './prepare.js';
import { type Named, readBytes, type Reading } from './readings.js';

export interface Task {
  size: number;
  reading: Reading;
}

/** An error loses its class on the way out of a process. */
export type Message = Part | Named | { refusal: Pick<FormatError, 'message' | 'fault'> };

function readInput(size: number): Buffer {
  const bytes = Buffer.allocUnsafe(size);
  for (let at = 0; at < size;) {
    const count = readSync(0, bytes, at, size - at, null);
    if (count === 0) throw new Error('The report was cut short');
    at += count;
  }
  return bytes;
}

const send = (message: Message): Promise<unknown> =>
  new Promise((resolve) => process.send?.(message, resolve));

async function read({ size, reading }: Task): Promise<void> {
  try {
    for (const part of readBytes(readInput(size), reading)) await send(part);
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    await send({ refusal: { message: error.message, fault: error.fault } });
  }
}

// A signal to the whole group is for the server, which finishes its requests first.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => undefined);
process.once('message', (task: Task) => void read(task));
