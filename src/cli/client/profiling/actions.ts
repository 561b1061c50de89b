import { FormatError, quote } from '../../../formats/format-error.js';
import { isPerfData } from '../../../formats/profiles/perf/header.js';
import { readRecording } from '../../../formats/profiles/perf/read-recording.js';
import type { Profile } from '../../../formats/profiles/profile.js';
import { readProfile } from '../../../formats/profiles/read-profile.js';
import { version2 } from '../../../formats/profiles/version-2.js';
import { readBytes, writeBytes } from './files.js';
import { perfProfile, type PerfOptions } from './perf-profile.js';
import { printWarning } from '../../terminal/output.js';

export async function upgrade(input: string, output: string, options: PerfOptions): Promise<void> {
  const profile = await load(input, options);
  const { writeProfile } = await import('../../../formats/profiles/write-profile.js');
  await writeBytes(output, writeProfile(profile));
}

export async function getVersion(file: string): Promise<string> {
  const bytes = await readBytes(file);
  if (isPerfData(bytes)) {
    throw new FormatError(
      `${quote(file)} is a perf.data file; 'lntq profile upgrade' makes an LNT profile of it`,
    );
  }
  // A damaged file must not pass on the strength of its first byte.
  readProfile(bytes);
  return version2.recognises(bytes) ? '2' : '1';
}

export async function getTopLevelCounters(file: string): Promise<string> {
  const bytes = await readBytes(file);
  return JSON.stringify(
    isPerfData(bytes) ? Object.fromEntries(readRecording(bytes).totals) : readProfile(bytes).counters,
  );
}

export async function getFunctions(file: string, options: PerfOptions): Promise<string> {
  const { functions } = await load(file, options);
  return JSON.stringify(
    Object.fromEntries(
      functions.map(({ name, counters, instructions }) => [name, { counters, length: instructions.length }]),
    ),
  );
}

export async function getCodeForFunction(file: string, name: string, options: PerfOptions): Promise<string> {
  const found = (await load(file, options)).functions.find((fn) => fn.name === name);
  if (!found) {
    throw new FormatError(
      `${quote(file)} has no function ${quote(name)}; 'lntq profile getFunctions' lists them`,
    );
  }
  // JSON.stringify cannot write an address from 2^53 up as an exact number.
  const rows = found.instructions.map(
    ({ counters, address, text }) => `[${JSON.stringify(counters)},${address},${JSON.stringify(text)}]`,
  );
  return `[${rows.join(',')}]`;
}

async function load(file: string, options: PerfOptions): Promise<Profile> {
  const bytes = await readBytes(file);
  if (!isPerfData(bytes)) return readProfile(bytes);
  return perfProfile(readRecording(bytes), options, printWarning);
}
