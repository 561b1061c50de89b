import { availableParallelism } from 'node:os';

export default {
  roots: ['<rootDir>/test'],
  extensionsToTreatAsEsm: ['.ts'],
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' },
  transform: { '\\.ts$': ['@swc/jest', { jsc: { target: 'es2023', parser: { syntax: 'typescript' } } }] },
  globalSetup: '<rootDir>/test/support/global-setup.js',
  globalTeardown: '<rootDir>/test/support/global-teardown.js',
  // One more than the cores, as some test is nearly always waiting for a timeout, a retry or the disk.
  maxWorkers: Math.min(4, availableParallelism() + 1),
  testTimeout: 120_000,
};
