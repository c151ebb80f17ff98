import fc from 'fast-check';
import { expect } from 'vitest';
import { largest } from '../../examples/problems/matrices.js';
import { backends } from '../../src/index.js';

export const range = (length) => Array.from({ length }, (_, i) => i);

export const total = (values, term) => [...values].reduce((sum, value, i) => sum + term(value, i), 0);

export const between = (min, max) => fc.integer({ min, max });

export const wasmBackends = () => backends().filter((name) => name !== 'ts');

/** Every small order, then orders just beside the tile and block sizes. */
export const ORDERS = [...range(71), 95, 127, 128, 129, 203, 257];

export function expectClose(actual, expected, tolerance) {
  expect(actual.length).toBe(expected.length);
  expect(largest(Array.from(actual, (value, i) => value - expected[i]))).toBeLessThanOrEqual(tolerance);
}

export function expectError(call, type, message) {
  expect(call).toThrow(type);
  expect(call).toThrow(message);
}

export const identity = (n) => Float64Array.from({ length: n * n }, (_, k) => (k % (n + 1) === 0 ? 1 : 0));

export const scaled = (A, rows, columns = rows) =>
  A.map((value, k) => value * (rows[Math.floor(k / rows.length)] * columns[k % rows.length]));
