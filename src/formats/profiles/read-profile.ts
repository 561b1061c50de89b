import { Buffer } from 'node:buffer';
import { FormatError, quote } from '../format-error.js';
import { compareNames, countOf, leadingCounter } from './counters.js';
import { MAX_PROFILE_BYTES, type Profile, type ProfileFormat, type ProfileFunction } from './profile.js';
import { version1 } from './version-1.js';
import { version2 } from './version-2.js';
import { within } from './within.js';

const FORMATS: ProfileFormat[] = [version1, version2];

/** Reads a profile file of any known format, with its hottest function first. */
export function readProfile(bytes: Uint8Array, limit = MAX_PROFILE_BYTES): Profile {
  const format = FORMATS.find((candidate) => candidate.recognises(bytes));
  if (!format) throw unrecognised(bytes);
  return within(
    () => `Cannot read this ${format.name} profile`,
    () => {
      const profile = format.read(bytes, limit);
      return { ...profile, functions: hottestFirst(profile) };
    },
  );
}

function unrecognised(bytes: Uint8Array): FormatError {
  if (Buffer.from(bytes.subarray(0, 8)).toString('latin1') === 'PERFILE2') {
    return new FormatError("The file is a perf.data; convert it with 'lntq profile upgrade'");
  }
  const start = Buffer.from(bytes.subarray(0, 8)).toString('hex');
  const found = start === '' ? 'is empty' : `starts with the bytes 0x${start}`;
  const names = FORMATS.map((format) => format.name).join(' or ');
  return new FormatError(`The file ${found}; expected a profile in the format of ${names}`);
}

function hottestFirst({ counters, functions }: Profile): ProfileFunction[] {
  const byName = functions.toSorted((a, b) => compareNames(a.name, b.name));
  const repeated = byName.find(({ name }, index) => name === byName[index + 1]?.name);
  if (repeated) throw new FormatError(`function ${quote(repeated.name)} is given twice`);
  const leading = leadingCounter(counters);
  return byName.sort((a, b) => countOf(b.counters, leading) - countOf(a.counters, leading));
}
