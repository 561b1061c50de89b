import { fork } from 'node:child_process';
import { once } from 'node:events';
import { LARGE_BODY_BYTES, UnreadReport } from '../../api/body.js';
import { ApiError } from '../../api/errors.js';
import { FormatError } from '../../formats/format-error.js';
import { type PackedProfiles, packProfiles } from '../profiles/pack.js';
import { definitionOf, type Suite } from '../suites/suite.js';
import { type Batch, type Head, type Part, partsOf, type Target } from './prepare.js';
import type { Message, Task } from './reader-process.js';
import { type Named, readBytes, type Reading } from './readings.js';

const HEAP_PER_BYTE = 6;
const MIN_HEAP_MIB = 128;
/** How V8 ends a process whose heap is full, or that wants a longer list than it can make. */
const OUT_OF_MEMORY = ['SIGABRT', 'SIGTRAP', 'SIGILL'];

export interface PreparedReport extends Head {
  batches: Batch[];
  profiles: PackedProfiles;
}

/** One that came by LNT's older route. */
export class OlderReport extends UnreadReport {}

export const targetOf = (suite: Suite, { needsDigest = false } = {}): Target => ({
  definition: definitionOf(suite),
  metrics: suite.metrics.map(({ id, name }) => ({ id, name })),
  needsDigest,
});

/** Checks a report, which is a parsed document or an `UnreadReport`. Every report that a request brings comes here. */
export async function readParts(report: unknown, target: Target): Promise<Part[]> {
  if (!(report instanceof UnreadReport)) return [...partsOf(report, target)];
  const parts = await read(report, { target, isOlder: report instanceof OlderReport });
  return parts.flatMap((part) => ('suite' in part ? [] : part));
}

export async function suiteNamedBy(report: OlderReport): Promise<string | undefined> {
  return (await read(report, 'suite')).find((part) => 'suite' in part)?.suite;
}

/** Makes a report ready to store. */
export async function assemble(parts: readonly Part[]): Promise<PreparedReport> {
  const head = parts.find((part) => 'head' in part)?.head;
  if (!head) throw new Error('The reader of a report gave nothing');
  return {
    ...head,
    batches: parts.flatMap((part) => ('batch' in part ? part.batch : [])),
    profiles: await packProfiles(parts.flatMap((part) => ('profile' in part ? part.profile : []))),
  };
}

async function read(report: UnreadReport, reading: Reading): Promise<(Part | Named)[]> {
  return report.bytes.length > LARGE_BODY_BYTES
    ? readInProcess(report, reading)
    : [...readBytes(report.bytes, reading)];
}

/** Not in a thread, since one that fills its heap inside `JSON.parse` can take the whole process with it. */
async function readInProcess({ bytes, limit }: UnreadReport, reading: Reading): Promise<(Part | Named)[]> {
  const heapMib = Math.max(MIN_HEAP_MIB, Math.ceil((HEAP_PER_BYTE * limit) / 2 ** 20));
  const child = fork(new URL('./reader-process.js', import.meta.url), {
    execArgv: [`--max-old-space-size=${heapMib}`],
    serialization: 'advanced',
    stdio: ['pipe', 'ignore', 'pipe', 'ipc'],
  });
  const parts: (Part | Named)[] = [];
  const refusals: FormatError[] = [];
  let stderr = '';
  child.stderr?.on('data', (chunk: Buffer) => (stderr += chunk.toString()));
  child.on('message', (message: Message) => {
    if ('refusal' in message) refusals.push(new FormatError(message.refusal.message, message.refusal.fault));
    else parts.push(message);
  });
  // If it dies early, the way that it ended says more than the broken pipe.
  const ignore = (): void => undefined;
  child.send({ size: bytes.length, reading } satisfies Task, ignore);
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
