import { percentages, sumOf, type Counts } from '../../../formats/profiles/perf/counts.js';
import { addressOf, type Elf } from '../../../formats/profiles/perf/elf.js';
import type { SampledBinary } from '../../../formats/profiles/perf/read-recording.js';
import type { Instruction } from '../../../formats/profiles/profile.js';
import { disassemble } from './disassemble.js';
import type { Objdump } from './objdump.js';
import { rangeAt, type Range } from './ranges.js';
import type { CodeSymbol } from './symbols.js';

export interface SampledFunction {
  name: string;
  counts: Counts;
  instructions: Instruction[];
}

interface Sample {
  address: bigint | undefined;
  counts: Counts;
}

/** Shares a binary's samples among its functions and instructions. `outside` is what falls in no function. */
export async function annotate(
  binary: SampledBinary,
  elf: Elf,
  symbols: CodeSymbol[],
  objdump: Objdump,
): Promise<{ functions: SampledFunction[]; outside: Counts }> {
  const samples = [...binary.samples].map(([offset, counts]) => ({
    address: addressOf(elf, offset),
    counts,
  }));
  const bySymbol = groupBy(symbols, samples);
  const sampled = symbols.filter((symbol) => bySymbol.has(symbol));
  const code = await disassemble(objdump, sampled);
  const functions = sampled.map((symbol) => {
    const lines = code.get(symbol) ?? [];
    const counts = total(bySymbol.get(symbol));
    const byLine = groupBy(lines, bySymbol.get(symbol) ?? []);
    const instructions = lines.map((line) => ({
      address: line.start > Number.MAX_SAFE_INTEGER ? line.start.toString() : Number(line.start),
      counters: percentages(total(byLine.get(line)), counts),
      text: line.text,
    }));
    return { name: symbol.name, counts, instructions };
  });
  return { functions, outside: total(bySymbol.get(undefined)) };
}

function groupBy(ranges: Range[], samples: Sample[]): Map<Range | undefined, Sample[]> {
  const groups = new Map<Range | undefined, Sample[]>();
  for (const sample of samples) {
    const range = sample.address === undefined ? undefined : rangeAt(ranges, sample.address);
    const group = groups.get(range) ?? [];
    group.push(sample);
    groups.set(range, group);
  }
  return groups;
}

function total(samples: Sample[] = []): Counts {
  return sumOf(samples.map(({ counts }) => counts));
}
