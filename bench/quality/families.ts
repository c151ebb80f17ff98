import type { ChangeName } from './changes.js';
import { degenerateProblems, problemsWithoutMinimum } from './problems/degenerate.js';
import { everydayProblems } from './problems/everyday.js';
import { exactProblems } from './problems/exact.js';
import { invariantProblems } from './problems/invariant.js';
import { farMinimumProblems, limitProblems } from './problems/limits.js';
import { mediumProblems } from './problems/medium.js';
import { boxedProblems, freeProblems } from './problems/more-garbow-hillstrom.js';
import { kinkedProblems, noisyProblems, plateauProblems, roundedProblems } from './problems/rough.js';
import type { Family, Supply } from './runner.js';

const IDLE: ChangeName[] = ['idle row', 'idle function'];
const WITHOUT_BOUNDS: ChangeName[] = [
  ...IDLE,
  'moved origin',
  'uneven start',
  'other units',
  'f scaled up',
  'f scaled down',
  'f offset',
];
const EVERY_CHANGE: ChangeName[] = [...WITHOUT_BOUNDS, 'idle bounds'];
const OF_X: ChangeName[] = [...IDLE, 'moved origin', 'other units'];

const SOME_CHANGES: ChangeName[] = [...OF_X, 'f scaled down', 'f offset'];
const EVERY_SUPPLY: Supply[] = ['f', 'gradient', 'hessian'];
const NO_HESSIAN: Supply[] = ['f', 'gradient'];

export const FAMILIES: Family[] = [
  { name: 'classic', problems: freeProblems, supplies: EVERY_SUPPLY, changes: EVERY_CHANGE },
  { name: 'boxed', problems: boxedProblems, supplies: EVERY_SUPPLY, changes: WITHOUT_BOUNDS },
  { name: 'everyday', problems: everydayProblems, supplies: EVERY_SUPPLY, changes: EVERY_CHANGE },
  { name: 'medium', problems: mediumProblems, supplies: NO_HESSIAN, changes: [...OF_X, 'uneven start'] },
  { name: 'invariant', problems: invariantProblems, supplies: NO_HESSIAN, changes: SOME_CHANGES },
  { name: 'exact', problems: exactProblems, supplies: NO_HESSIAN, changes: SOME_CHANGES },
  { name: 'noisy', problems: noisyProblems, supplies: NO_HESSIAN, changes: OF_X },
  { name: 'rounded', problems: roundedProblems, supplies: ['f'], changes: EVERY_CHANGE },
  { name: 'plateau', problems: plateauProblems, supplies: NO_HESSIAN, changes: EVERY_CHANGE },
  { name: 'kinked', problems: kinkedProblems, supplies: NO_HESSIAN, changes: EVERY_CHANGE },
  { name: 'degenerate', problems: degenerateProblems, supplies: EVERY_SUPPLY, changes: EVERY_CHANGE },
  { name: 'unbounded', problems: problemsWithoutMinimum, supplies: EVERY_SUPPLY, changes: WITHOUT_BOUNDS },
  { name: 'limits', problems: limitProblems, supplies: EVERY_SUPPLY, changes: SOME_CHANGES },
  { name: 'far minima', problems: farMinimumProblems, supplies: EVERY_SUPPLY, changes: SOME_CHANGES },
];
