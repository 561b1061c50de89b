import { FormatError, quote } from '../format-error.js';
import { tooLarge } from './budget.js';
import { ByteReader } from './byte-reader.js';
import { bunzip } from './bzip2.js';
import { within } from './within.js';

export interface Sections {
  header: ByteReader;
  counterNames: ByteReader;
  totals: ByteReader;
  lineCounters: ByteReader;
  lineAddresses: ByteReader;
  lineText: ByteReader;
  textPool: ByteReader;
  functions: ByteReader;
}

const SECTION_COUNT = 8;
const TEXT_POOL = 7;

/** Splits a version 2 file and unpacks its sections, which share the limit. */
export function readSections(bytes: Uint8Array, limit: number): Sections {
  const file = new ByteReader(bytes, 'the file').seek(1);
  const spans = Array.from({ length: SECTION_COUNT }, (_, index) => readSpan(file, index + 1));
  const start = file.position;
  const bodies = spans.map(({ offset, size }, index) =>
    within(
      () => `section ${index + 1}`,
      () => file.seek(start + offset).take(size),
    ),
  );
  let left = limit;

  function section(number: number, title: string, packing?: 'bzip2'): ByteReader {
    const name = `section ${number} (${title})`;
    const body = bodies[number - 1] ?? new Uint8Array();
    const unpacked = within(
      () => name,
      () => (packing ? bunzip(body, left) : body),
    );
    if (!unpacked || unpacked.length > left) throw tooLarge(limit);
    left -= unpacked.length;
    return new ByteReader(unpacked, name);
  }

  return {
    header: section(1, 'header'),
    counterNames: section(2, 'counter names'),
    totals: section(3, 'totals'),
    lineCounters: section(4, 'line counters', 'bzip2'),
    lineAddresses: section(5, 'line addresses', 'bzip2'),
    lineText: section(6, 'line text', 'bzip2'),
    textPool: section(TEXT_POOL, 'text pool', 'bzip2'),
    functions: section(8, 'functions'),
  };
}

function readSpan(file: ByteReader, number: number): { offset: number; size: number } {
  const span = { offset: Number(file.leb128()), size: Number(file.leb128()) };
  const poolFile = number === TEXT_POOL ? file.line() : '';
  if (poolFile !== '') {
    throw new FormatError(`the text pool is in another file, ${quote(poolFile)}; expected it in this one`);
  }
  return span;
}
