import { expect, test } from '@jest/globals';
import { sourceOf } from '../../../src/cli/client/reports/source.js';

const HYPERFINE = '{"machine": "m1", "results": [{"command": "a", "times": [1]}]}';

test.each([
  ['{"machine": {}, "run": {}}', 'version 2 report'],
  [HYPERFINE, 'hyperfine JSON'],
  [`${HYPERFINE}\ndone`, 'hyperfine JSON'],
  ['{"Action":"run"}\n{"Action":"output","Output":"BenchmarkA 1 2 ns/op\\n"}', 'go test -json'],
])('%j is taken for %s', (text, format) => {
  expect(sourceOf(text).format).toBe(format);
});

test.each([
  ['<?xml version="1.0"?>\n<testsuites></testsuites>', /seems to be JUnit XML/],
  ['<?xml version="1.0"?>\n<plist><dict>', /property list at line 2/],
  ['{"name": "deploy", "run": "make"}', /seems to be JSON of another kind/],
  ['{"format_version": "2",\n"run": {', /Not valid JSON at line 2/],
  ['Benchmark   Time   CPU   Iterations', /Google Benchmark's table; run it with --benchmark_out/],
  ['name,time,unit\nsort,1,ms', /seems to be CSV/],
])('%j is refused as what it is', (text, message) => {
  expect(() => sourceOf(text)).toThrow(message);
});
