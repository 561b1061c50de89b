import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { reasonFor } from '../../../formats/system-error.js';
import { FormatError, quote } from '../../../formats/format-error.js';

/** Runs objdump on one binary with some flags, and hands over each line as it comes. */
export type Objdump = (flags: string[], onLine: (line: string) => void) => Promise<void>;

/** The path must be absolute, so that it cannot be taken for an option or an @file. */
export function objdumpOn(program: string, path: string): Objdump {
  return (flags, onLine) =>
    new Promise((resolve, reject) => {
      const child = spawn(program, [...flags, '--demangle', path], { stdio: ['ignore', 'pipe', 'pipe'] });
      let complaint = '';
      child.stderr.setEncoding('utf8').on('data', (text: string) => (complaint ||= text));
      createInterface({ input: child.stdout }).on('line', onLine);
      const fail = (problem: string): void => {
        reject(new FormatError(`${problem}; --objdump names another objdump`));
      };
      child.on('error', (error) => {
        fail(`Cannot run ${quote(program)}: ${reasonFor(error)}`);
      });
      child.on('close', (status, signal) => {
        const reason = complaint.trim() ? quote(complaint.trim()) : (signal ?? `status ${String(status)}`);
        if (status === 0) resolve();
        else fail(`${quote(program)} failed on ${quote(path)} with ${reason}`);
      });
    });
}
