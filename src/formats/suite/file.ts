import { gunzipSync } from 'node:zlib';
import { FormatError } from '../format-error.js';
import type { SuiteDefinition } from './definition.js';
import { completeDefinition } from './rules.js';
import { locateByPath, readShape, type Locate } from './shape.js';
import { decodeText, isGzip } from '../syntax/text.js';
import { parseYaml } from '../syntax/yaml.js';

const MAX_BYTES = 1024 * 1024;
const TOO_LARGE = 'The suite file is past the limit of 1 MiB';
const BOOLEAN_KEYS = ['order', 'bigger_is_better', 'ignore_same_hash', 'detect'];

/** Reads a suite definition in YAML, which may be gzipped. */
export function readSuiteFile(bytes: Uint8Array): SuiteDefinition {
  const plain = isGzip(bytes) ? gunzip(bytes) : bytes;
  if (plain.length > MAX_BYTES) throw new FormatError(TOO_LARGE);
  const { value, lineOf } = parseYaml(decodeText(plain), BOOLEAN_KEYS);
  if (value === null) throw new FormatError('The suite file is empty; expected a suite definition', 'shape');
  const locate: Locate = (path) => `${locateByPath(path)} (line ${lineOf(path)})`;
  return completeDefinition(readShape(value, locate), locate);
}

function gunzip(bytes: Uint8Array): Uint8Array {
  try {
    return gunzipSync(bytes, { maxOutputLength: MAX_BYTES });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new FormatError(
      code === 'ERR_BUFFER_TOO_LARGE' ? TOO_LARGE : `The suite file is damaged gzip data: ${message}`,
    );
  }
}
