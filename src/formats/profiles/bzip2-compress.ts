import { Buffer } from 'node:buffer';
import { createRequire } from 'node:module';
import { withoutNewHandlers } from './process-handlers.js';

interface Library {
  compressBZ2(
    bytes: Uint8Array,
    blockSize: number,
    workFactor: number,
  ): { error: number; output: Uint8Array };
}

type Loader = (options: { onRuntimeInitialized: () => void }) => Library;

const LARGEST_BLOCKS = 9;
const DEFAULT_WORK_FACTOR = 30;

// The library is a thenable that resolves to itself, so awaiting it bare would never end.
const { library } = await new Promise<{ library: Library }>((resolve) => {
  const load = createRequire(import.meta.url)('libbzip2-wasm') as Loader;
  const onRuntimeInitialized = (): void => {
    resolve({ library });
  };
  const library = withoutNewHandlers(() => load({ onRuntimeInitialized }));
});

export function bzip(bytes: Uint8Array): Buffer {
  const { error, output } = library.compressBZ2(bytes, LARGEST_BLOCKS, DEFAULT_WORK_FACTOR);
  if (error !== 0) throw new Error(`bzip2 failed with code ${error}`);
  // The output is a view of the library's memory, which the next call reuses.
  return Buffer.from(output);
}
