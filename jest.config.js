import { availableParallelism } from 'node:os';
import process from 'node:process';

/** These start browsers, servers and databases of their own. They run only if a path names them, as CI's `test/` does. */
const SLOW = [
  'cli/client/measuring',
  'cli/operator/',
  'clients/',
  'db/embedded',
  'db/external/',
  'faults/',
  'modules/lnt/',
  'server/explorers',
  'server/operating',
  'web/',
];
const isPathGiven = process.argv.slice(2).some((argument) => /(^|\/)test(\/|$)/.test(argument));

export default {
  roots: ['<rootDir>/test'],
  testPathIgnorePatterns: isPathGiven ? [] : SLOW.map((path) => `<rootDir>/test/${path}`),
  extensionsToTreatAsEsm: ['.ts'],
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' },
  transform: { '\\.ts$': ['@swc/jest', { jsc: { target: 'es2023', parser: { syntax: 'typescript' } } }] },
  globalSetup: '<rootDir>/test/support/global-setup.js',
  globalTeardown: '<rootDir>/test/support/global-teardown.js',
  // One more than the cores, as some test is nearly always waiting for a timeout, a retry or the disk.
  maxWorkers: Math.min(4, availableParallelism() + 1),
  testTimeout: 120_000,
};
