// The quick part of the quality suite: every problem as it is stated, judged by a check that shares no code with the verdict.
import { expect, test } from 'vitest';
import { FAMILIES } from '../bench/quality/families.js';
import { runFamily } from '../bench/quality/runner.js';
import * as boxmin from '../src/index.js';

/** The runs that may end short of a minimum, as long as they say so. */
const MAY_FAIL = /^Biggs|out of sight|crease|exact penalty|Powell badly scaled|(rise|logarithm|wave) that becomes/;

test.each(FAMILIES.map((family) => [family.name, family]))(
  'the %s problems get the right verdict',
  (_, family) => {
    const isQuick = ({ variant, supply }) => variant === 'plain' && !(family.name === 'medium' && supply === 'f');
    const runs = runFamily(boxmin, family, isQuick);
    const wrong = runs.filter(
      ({ outcome, problem }) => outcome !== 'solved' && !(outcome === 'unsolved' && MAY_FAIL.test(problem)),
    );
    expect(runs.length).toBeGreaterThan(5);
    expect(
      wrong.map(({ problem, supply, outcome, message }) => `${problem}, ${supply}: ${outcome}. ${message}`),
    ).toEqual([]);
  },
  60_000,
);

test.each([
  ['deconvolution 50', 'gradient', 'other units', 618, 'medium'],
  ['inflection among 30', 'f', 'uneven start', 602, 'degenerate'],
  ['inflection among 30', 'gradient', 'moved origin', 620, 'degenerate'],
  ['maxima on 30 bounds', 'f', 'other units', 602, 'degenerate'],
  ['active penalty', 'f', 'moved origin', 601, 'degenerate'],
])('%s, given %s and with %s, is solved on seed %d', (problem, supply, variant, seed, name) => {
  const family = FAMILIES.find((family) => family.name === name);
  const isWanted = (run) => run.problem === problem && run.supply === supply && run.variant === variant;
  expect(runFamily(boxmin, family, isWanted, seed).map(({ outcome }) => outcome)).toEqual(['solved']);
});

test.each([1001, 1052])('a plateau that is narrow beside a far origin is no minimum, on seed %d', (seed) => {
  const family = FAMILIES.find(({ name }) => name === 'classic');
  const isWanted = (run) => run.problem === 'Gulf' && run.supply === 'gradient' && run.variant === 'moved origin';
  const [{ outcome }] = runFamily(boxmin, family, isWanted, seed);
  expect(['solved', 'unsolved']).toContain(outcome);
});
