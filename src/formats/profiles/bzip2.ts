import Bzip2 from '@foxglove/wasm-bz2';
import { FormatError } from '../format-error.js';
import { withoutNewHandlers } from './process-handlers.js';

const library = await withoutNewHandlers(() => Bzip2.init());

/** Unpacks one bzip2 stream, or gives null if it holds more than `limit` bytes. */
export function bunzip(bytes: Uint8Array, limit: number): Uint8Array | null {
  // The library reserves room for the whole output and never gives memory back, so try a likely size first.
  const likely = 1024 * 1024 + 64 * bytes.length;
  return (likely < limit ? unpack(bytes, likely) : null) ?? unpack(bytes, limit);
}

function unpack(bytes: Uint8Array, room: number): Uint8Array | null {
  try {
    return library.decompress(bytes, room);
  } catch (error) {
    const code = /BZ_\w+/.exec(String(error))?.[0];
    if (code === 'BZ_OUTBUFF_FULL') return null;
    if (code === 'BZ_UNEXPECTED_EOF') throw new FormatError('the bzip2 stream is cut short');
    if (code?.startsWith('BZ_DATA_ERROR')) throw new FormatError('the bzip2 stream is damaged');
    throw error;
  }
}
