import { describe, expect, test } from '@jest/globals';
import { errorOf, namesOf, testsOf } from './support.js';

describe('text results', () => {
  test.each(['1e5', '0123', '123', '1.10', 'FAIL'])(
    'keeps %s as written if it may be a hash or status',
    (value) => {
      expect(testsOf(`a.build ${value}`)).toEqual([{ name: 'a', build: value }]);
    },
  );

  test('leaves values that are not finite for the report to warn of', () => {
    expect(testsOf('a.exec nan', 'a.exec 1e999')).toEqual([{ name: 'a', exec: ['nan', '1e999'] }]);
  });

  test('reads the breaks that echo leaves, but not a backslash in a name', () => {
    expect(namesOf('a.exec 25\\nb.score 24.2\\nb/c.size 110.0\\n')).toEqual(['a', 'b', 'b/c']);
    expect(namesOf('# note\\na.exec 1')).toEqual(['a']);
    expect(namesOf('lib\\new.exec 1')).toEqual(['lib\\new']);
  });

  test('takes names that resemble other formats', () => {
    const names = ['BenchmarkA', '[x] y', 'copy 5 ns/op', '{a}'];
    expect(namesOf(...names.map((name) => `${name}.exec 1`))).toEqual(names);
  });

  test('treats __proto__ as any other key', () => {
    expect(JSON.stringify(testsOf('a.__proto__ 1'))).toBe('[{"name":"a","__proto__":"1"}]');
  });

  test.each([
    ['b.exec 1,234', 'ambiguous'],
    ['b.rate 1.234,5', 'ambiguous'],
    ['b.exec 15ms', 'no unit'],
    ['b.exec 1.5 s', 'TEST.METRIC VALUE'],
    ['b.exec 1 234', 'TEST.METRIC VALUE'],
    ['b.exec', 'TEST.METRIC VALUE'],
    ['exec 1', 'TEST.METRIC VALUE'],
    ['b.name 1', "metric 'name'"],
  ])('refuses %j by line', (line, cause) => {
    expect(errorOf('a.exec 1', '', line)).toMatch(new RegExp(`^Line 3,.*${cause}`));
  });
});
