import type { Objdump } from './objdump.js';
import { rangeAt, type Range } from './ranges.js';

export interface Line extends Range {
  text: string;
}

const INSTRUCTION = /^ *([\da-f]+): *(\t.*)$/;
// Each start of objdump reads every symbol again, which costs more than disassembling a short gap.
const LONGEST_GAP = 128n * 1024n;

/** The instructions of each function. The functions must be in order, and must not overlap. */
export async function disassemble(objdump: Objdump, functions: Range[]): Promise<Map<Range, Line[]>> {
  const code = new Map(functions.map((fn): [Range, Line[]] => [fn, []]));
  for (const { start, end } of batches(functions)) {
    const span = [`--start-address=0x${start.toString(16)}`, `--stop-address=0x${end.toString(16)}`];
    await objdump(['--disassemble', '--disassemble-zeroes', '--no-show-raw-insn', ...span], (line) => {
      const [, digits, text] = INSTRUCTION.exec(line) ?? [];
      if (!digits || !text) return;
      const address = BigInt(`0x${digits}`);
      const fn = rangeAt(functions, address);
      if (!fn) return;
      const lines = code.get(fn);
      const previous = lines?.at(-1);
      if (previous) previous.end = address;
      lines?.push({ start: address, end: fn.end, text: text.trimEnd() });
    });
  }
  return code;
}

function batches(functions: Range[]): Range[] {
  const spans: Range[] = [];
  for (const { start, end } of functions) {
    const last = spans.at(-1);
    if (last && start - last.end <= LONGEST_GAP) last.end = end;
    else spans.push({ start, end });
  }
  return spans;
}
