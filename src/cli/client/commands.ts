import type { Commands } from '../terminal/program.js';

/** What the small client has, and the full command too. */
export const CLIENT_COMMANDS: Commands = {
  submit: { load: async () => (await import('./submit.js')).addSubmitCommand },
  check: { load: async () => (await import('./check.js')).addCheckCommand, failure: 2 },
  compare: { load: async () => (await import('./compare.js')).addCompareCommand, failure: 2 },
  ci: { load: async () => (await import('./ci.js')).addCiCommand, failure: 2 },
  ab: { load: async () => (await import('./ab.js')).addAbCommand, failure: 2 },
  bisect: { load: async () => (await import('./bisect.js')).addBisectCommand, failure: 2 },
};
