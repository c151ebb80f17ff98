import type { MinimizeOptions } from '../../../src/index.js';
import type { Constraint } from './constraints.js';
import type { Formula } from './formula.js';

/** A problem that is ready to be solved and drawn. */
export interface Scene {
  readonly f: Formula;
  readonly constraints: Constraint[];
  readonly derivatives: Pick<MinimizeOptions, 'gradient' | 'hessian'>;
  readonly names: string[];
  readonly lower: number[];
  readonly upper: number[];
  /** In the box. */
  readonly start: number[];
  /** The variables that are drawn across and upwards. */
  readonly shown: [number, number];
}

export function hasBounds({ lower, upper }: Scene): boolean {
  return [...lower, ...upper].some(Number.isFinite);
}

export function optionsOf({ derivatives, lower, upper, constraints }: Scene): MinimizeOptions {
  const entries = constraints.map(({ f, isEquality }) => (isEquality ? { f, equal: 0 } : { f, lower: 0 }));
  return { ...derivatives, lower, upper, constraints: entries };
}
