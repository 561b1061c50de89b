import { readResults } from '../../../src/formats/results/read-results.js';
import { refusal } from '../support.js';

export const testsOf = (...lines: string[]): Record<string, unknown>[] => readResults(lines.join('\n')).tests;
export const namesOf = (...lines: string[]): unknown[] => testsOf(...lines).map((entry) => entry.name);
export const warningsOf = (...lines: string[]): string => readResults(lines.join('\n')).warnings.join('\n');
export const errorOf = (...lines: string[]): string => refusal(() => readResults(lines.join('\n'))).message;
