import type { Objdump } from './objdump.js';
import type { Range } from './ranges.js';

export interface CodeSymbol extends Range {
  name: string;
}

interface Entry extends CodeSymbol {
  flags: string;
  section: string;
}

const SECTION = /^ *\d+ (\S+) +([\da-f]+) +([\da-f]+) /;
const SYMBOL = /^([\da-f]+) (.{7}) (\S+)\t([\da-f]+)( .*)$/;
const VERSION_AND_VISIBILITY = /^(?: {2}\S+ | \(\S+\) )? *(?:\.(?:hidden|protected|internal) |0x[\da-f]+ )?/;
const DATA_FILE_OR_SECTION = /[Ofd]/;
const ASSEMBLER_MARK = /^(?:\$[adtx]|\.L|$)/;

/** A binary's functions, in order and without overlaps. */
export async function readSymbols(objdump: Objdump, isDynamic: boolean): Promise<CodeSymbol[]> {
  const sectionEnds = new Map<string, bigint>();
  const entries: Entry[] = [];
  // A stripped library still has its dynamic symbols, but asking a static binary for them is an error.
  await objdump(['--section-headers', '--syms', ...(isDynamic ? ['--dynamic-syms'] : [])], (line) => {
    const [, section, size, start] = SECTION.exec(line) ?? [];
    if (section) sectionEnds.set(section, hex(start) + hex(size));
    const entry = readEntry(line);
    if (entry) entries.push(entry);
  });
  const symbols: CodeSymbol[] = [];
  let last: Entry | undefined;
  for (const entry of entries.sort(byAddressThenMerit)) {
    const { name, start, end, section } = entry;
    const sectionEnd = sectionEnds.get(section);
    if (sectionEnd === undefined || start >= sectionEnd) continue;
    if (last && (start === last.start || start < last.end)) continue;
    // Assembly often gives no size, and then runs to the next symbol or the end of its section.
    const previous = symbols.at(-1);
    if (previous && previous.end > start) previous.end = start;
    symbols.push({ name, start, end: end > start ? end : sectionEnd });
    last = entry;
  }
  return symbols;
}

function readEntry(line: string): Entry | undefined {
  const [, address, flags = '', section, size, rest = ''] = SYMBOL.exec(line) ?? [];
  const name = rest.replace(VERSION_AND_VISIBILITY, '');
  if (!section || DATA_FILE_OR_SECTION.test(flags) || ASSEMBLER_MARK.test(name)) return undefined;
  return { name, start: hex(address), end: hex(address) + hex(size), flags, section };
}

/** Of several names for one address, the one that a programmer would write comes first. */
function byAddressThenMerit(a: Entry, b: Entry): number {
  const underscores = ({ name }: Entry): number => name.search(/[^_]|$/);
  const local = ({ flags }: Entry): number => Number(flags.startsWith('l'));
  return (
    Number(a.start - b.start) ||
    Number(b.end - a.end) ||
    local(a) - local(b) ||
    underscores(a) - underscores(b) ||
    a.name.length - b.name.length
  );
}

function hex(digits = '0'): bigint {
  return BigInt(`0x${digits}`);
}
