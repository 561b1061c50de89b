import { expect, test } from '@jest/globals';
import { normalTail, studentTail } from '../../src/stats/distributions.js';

// The expected values are from mpmath's erfc and betainc, at 60 digits.

test.each([
  [0.1, 0.460172162722971],
  [1, 0.15865525393145705],
  [1.99, 0.023295467750211823],
  [2.01, 0.022215594429431485],
  [3, 0.0013498980316300946],
  [5, 2.866515718791939e-7],
  [8, 6.220960574271784e-16],
  [15, 3.670966199312751e-51],
  [25, 3.056696706382561e-138],
  [37, 5.725571222524577e-300],
])('the normal tail at %d is right to 12 digits', (score, chance) => {
  expect(normalTail(score) / chance).toBeCloseTo(1, 12);
  expect(normalTail(-score)).toBeCloseTo(1 - chance, 14);
});

test.each([
  [0.5, 1, 0.35241638234956674],
  [1e12, 1, 3.1830988618379067e-13],
  [1, 2, 0.2113248654051871],
  [1e6, 2, 4.9999999999925e-13],
  [1.2, 2.5, 0.16571941883293878],
  [40, 3, 1.7190340394579263e-5],
  [1000, 4.7, 5.2644394308508576e-14],
  [0.01, 9, 0.49611972276816263],
  [2.821, 9, 0.01000715231318126],
  [300, 12, 6.332742799720077e-25],
  [1.65, 59, 0.05212867761898123],
  [1.7, 61, 0.047112497602996795],
  [25, 60, 1.007118652897626e-33],
  [10000, 70, 1.799827797077912e-217],
  [6, 400, 2.2112003409057473e-9],
  [30, 5000, 2.845829058930851e-182],
  [2, 100000, 0.022751481728753232],
])("Student's tail at %d with freedom %d is right to 10 digits", (score, freedom, chance) => {
  expect(studentTail(score, freedom) / chance).toBeCloseTo(1, 10);
  expect(studentTail(-score, freedom)).toBeCloseTo(1 - chance, 10);
});

test('the ends are exact, and what is unknown stays unknown', () => {
  const scores = [-Infinity, 0, 1e200, Infinity, NaN];
  expect(scores.map(normalTail)).toEqual([1, 0.5, 0, 0, NaN]);
  expect(scores.map((score) => studentTail(score, 5))).toEqual([1, 0.5, 0, 0, NaN]);
  expect([0, NaN].map((freedom) => studentTail(3, freedom))).toEqual([NaN, NaN]);
});
