import { fork } from 'node:child_process';
import { once } from 'node:events';
import { LARGE_BODY_BYTES, UnreadBody } from '../../api/body.js';
import { ApiError } from '../../api/errors.js';
import { FormatError } from '../../formats/format-error.js';
import { type PackedProfiles, packProfiles } from '../profiles/pack.js';
import { type Batch, type Head, type Part, partsOf, partsOfBytes, type Target } from './prepare.js';
import type { Message, Task } from './reader-process.js';

const HEAP_PER_BYTE = 6;
const MIN_HEAP_MIB = 128;
/** How V8 ends a process whose heap is full, or that wants a longer list than it can make. */
const OUT_OF_MEMORY = ['SIGABRT', 'SIGTRAP', 'SIGILL'];

export interface PreparedReport extends Head {
  batches: Batch[];
  profiles: PackedProfiles;
}

/** Checks a report, which is a parsed document or an `UnreadBody`, and makes it ready to store. */
export async function prepareReport(report: unknown, target: Target): Promise<PreparedReport> {
  return assemble([...(await read(report, target))]);
}

export async function assemble(parts: readonly Part[]): Promise<PreparedReport> {
  const head = parts.find((part) => 'head' in part)?.head;
  if (!head) throw new Error('The reader of a report gave nothing');
  return {
    ...head,
    batches: parts.flatMap((part) => ('batch' in part ? part.batch : [])),
    profiles: await packProfiles(parts.flatMap((part) => ('profile' in part ? part.profile : []))),
  };
}

async function read(report: unknown, target: Target): Promise<Iterable<Part>> {
  if (!(report instanceof UnreadBody)) return partsOf(report, target);
  return report.bytes.length > LARGE_BODY_BYTES
    ? readInProcess(report, target)
    : partsOfBytes(report.bytes, target);
}

/** Not in a thread, since one that fills its heap inside `JSON.parse` can take the whole process with it. */
async function readInProcess({ bytes, limit }: UnreadBody, target: Target): Promise<Part[]> {
  const heapMib = Math.max(MIN_HEAP_MIB, Math.ceil((HEAP_PER_BYTE * limit) / 2 ** 20));
  const child = fork(new URL('./reader-process.js', import.meta.url), {
    execArgv: [`--max-old-space-size=${heapMib}`],
    serialization: 'advanced',
    stdio: ['pipe', 'ignore', 'pipe', 'ipc'],
  });
  const parts: Part[] = [];
  const refusals: FormatError[] = [];
  let stderr = '';
  child.stderr?.on('data', (chunk: Buffer) => (stderr += chunk.toString()));
  child.on('message', (message: Message) => {
    if ('refusal' in message) refusals.push(new FormatError(message.refusal.message, message.refusal.fault));
    else parts.push(message);
  });
  // If it dies early, the way that it ended says more than the broken pipe.
  const ignore = (): void => undefined;
  child.send({ size: bytes.length, target } satisfies Task, ignore);
  child.stdin?.on('error', ignore).end(bytes);

  const [status, signal] = (await once(child, 'close')) as [number | null, string | null];
  if (refusals[0]) throw refusals[0];
  if (status === 0) return parts;
  if (signal && OUT_OF_MEMORY.includes(signal)) {
    throw new ApiError(
      413,
      `The report needs more than the limit of ${heapMib} MiB of memory to read; split it, or raise --max-report-mib`,
    );
  }
  throw new Error(`The reader of a report ended with ${signal ?? status}: ${stderr}`);
}
