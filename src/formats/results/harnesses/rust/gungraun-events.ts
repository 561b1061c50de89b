// gungraun's counts as metrics. Its text and its JSON spell them differently, and give the same metrics.
import type { Collector, Sample } from '../../collector.js';
import { toBytes, toSeconds } from '../../figures/units.js';

export interface Count {
  /** Valgrind's tool, or perf, in lower case. */
  tool: string;
  event: string;
  value: number;
  unit?: string | undefined;
}

const squash = (event: string): string => event.toLowerCase().replace(/[^a-z\d]/g, '');

const STANDARD = new Map([
  ...['ir', 'instructions', 'instructionsu'].map((event) => [event, 'instructions'] as const),
  ...['estimatedcycles', 'cycles', 'cyclesu'].map((event) => [event, 'cycles'] as const),
  ['totalbytes', 'mem_bytes'],
  ['totalblocks', 'allocations'],
]);
const SPELLINGS = new Map([
  ...[
    ...['l1_hits', 'll_hits', 'ram_hits', 'total_rw', 'estimated_cycles', 'total_lifetimes', 'total_units'],
    ...['total_events', 'suppressed_errors', 'suppressed_contexts', 'reads_bytes', 'writes_bytes'],
    ...['at_t_gmax', 'at_t_end', 'maximum'].flatMap((time) => [`${time}_bytes`, `${time}_blocks`]),
  ].map((name) => [squash(name), name] as const),
  ['l2hits', 'll_hits'],
  ['totalreadwrite', 'total_rw'],
  ['ir', 'instructions'],
]);
// Shares of the other counts, which get worse when code does less.
const SHARE = /(?:hit|miss)rate$/;

export function gungraunName(path: string, id: string | undefined): string {
  return id ? `${path} ${id}` : path;
}

export function gungraunSample(counts: Count[], results: Collector): Sample {
  const sample: Sample = {};
  const isMain = ({ tool }: Count): boolean => tool === 'callgrind';
  for (const count of [...counts.filter(isMain), ...counts.filter((each) => !isMain(each))]) {
    const event = squash(count.event);
    const standard = STANDARD.get(event);
    if (SHARE.test(event)) results.leaveOut(count.event);
    else if (standard !== undefined && !(standard in sample)) sample[standard] = count.value;
    else {
      const name =
        SPELLINGS.get(event) ??
        count.event
          .toLowerCase()
          .replace(/[^a-z\d]+/g, ' ')
          .trim();
      const [value, unit] = inPlainUnit(count);
      sample[results.ownMetric(isMain(count) ? name : `${count.tool} ${name}`, unit, false)] = value;
    }
  }
  return sample;
}

/** perf's figures are printed in whichever unit suits their size. */
function inPlainUnit({ event, value, unit }: Count): [value: number, unit: string | null] {
  if (unit === undefined) return [value, /bytes$/i.test(event) ? 'bytes' : null];
  const [seconds, bytes] = [toSeconds(value, unit), toBytes(value, unit)];
  if (seconds !== undefined) return [seconds, 'seconds'];
  return bytes === undefined ? [value, unit] : [bytes, 'bytes'];
}
