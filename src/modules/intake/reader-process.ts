// Reads one large report from standard input, and sends its parts to the server.
import { readSync } from 'node:fs';
import { FormatError } from '../../formats/format-error.js';
import { type Part, partsOfBytes, type Target } from './prepare.js';

export interface Task {
  size: number;
  target: Target;
}

/** An error loses its class on the way out of a process. */
export type Message = Part | { refusal: Pick<FormatError, 'message' | 'fault'> };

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

async function read({ size, target }: Task): Promise<void> {
  try {
    for (const part of partsOfBytes(readInput(size), target)) await send(part);
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    await send({ refusal: { message: error.message, fault: error.fault } });
  }
}

// A signal to the whole group is for the server, which finishes its requests first.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => undefined);
process.once('message', (task: Task) => void read(task));
