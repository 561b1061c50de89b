import { createHash } from 'node:crypto';
import { range, report } from './suite.js';

export const hashOf = (name: string | number) => createHash('sha1').update(String(name)).digest('hex');

/** The hashes of the main line's commits from `last` back to 0. */
export const lineTo = (last: number) =>
  range(last + 1)
    .reverse()
    .map(hashOf);

/** A report of the commit called `name`. */
export const commitReport = (
  name: string | number,
  position: number | undefined,
  commit?: object,
  tests?: unknown[],
  machine = 'm1',
) => ({ ...report(hashOf(name), tests, { machine, run: { order_position: position } }), commit });
