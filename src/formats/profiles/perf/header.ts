import { Buffer } from 'node:buffer';
import { FormatError } from '../../format-error.js';
import { Block } from './block.js';

export interface Header {
  file: Block;
  attributes: Block;
  attributeSize: number;
  data: Block;
  eventDescriptions: Block | undefined;
  buildIds: Block | undefined;
}

const MAGIC = 'PERFILE2';
const BIG_ENDIAN_MAGIC = '2ELIFREP';
const PIPE_HEADER_SIZE = 16;
const FEATURE_BITS_AT = 72;
const Feature = { BUILD_ID: 2, EVENT_DESC: 12, DIR_FORMAT: 24, COMPRESSED: 27 } as const;

export function isPerfData(bytes: Uint8Array): boolean {
  return [MAGIC, BIG_ENDIAN_MAGIC].includes(magicOf(bytes));
}

export function readHeader(bytes: Uint8Array): Header {
  const magic = magicOf(bytes);
  if (magic === BIG_ENDIAN_MAGIC)
    throw new FormatError('it is from a big-endian machine, which is not supported');
  if (magic !== MAGIC) throw new FormatError(`it does not start with ${MAGIC}`);
  const file = Block.of(bytes, 'the file');
  if (file.size(8) === PIPE_HEADER_SIZE) {
    throw new FormatError("it was recorded to a pipe, which is not supported; record with '-o FILE'");
  }
  const features = Array.from({ length: 32 }, (_, bit) => bit).filter(
    (bit) => (file.u32(FEATURE_BITS_AT) >>> bit) & 1,
  );
  if (features.includes(Feature.COMPRESSED)) {
    throw new FormatError("it is compressed, which is not supported; record without '-z'");
  }
  if (features.includes(Feature.DIR_FORMAT)) {
    throw new FormatError("it is part of a directory, which is not supported; record without '--threads'");
  }
  const data = section(file, 40, 'the data section');
  if (data.length === 0) throw new FormatError("it has no data, as when 'perf record' is killed");

  // A table after the data has an entry for each feature that is present.
  function feature(bit: number, name: string): Block | undefined {
    const index = features.indexOf(bit);
    return index < 0 ? undefined : section(file, file.size(40) + data.length + 16 * index, name);
  }

  return {
    file,
    attributes: section(file, 24, 'the list of events'),
    attributeSize: file.size(16),
    data,
    eventDescriptions: feature(Feature.EVENT_DESC, 'the list of event names'),
    buildIds: feature(Feature.BUILD_ID, 'the list of build IDs'),
  };
}

function section(file: Block, at: number, name: string): Block {
  return file.part(file.size(at), file.size(at + 8), name);
}

function magicOf(bytes: Uint8Array): string {
  return Buffer.from(bytes.subarray(0, MAGIC.length)).toString('latin1');
}
