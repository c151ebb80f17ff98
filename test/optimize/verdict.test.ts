// The rule alone, on evidence that is made up.
import { expect, test } from 'vitest';
import { explain } from '../../src/solver/verdict/endings.js';
import { decide } from '../../src/solver/verdict/verdict.js';

const underWay = {
  isStuck: false,
  isGradientSmall: false,
  isStepShort: false,
  isReductionSmall: false,
  predicted: 1,
  error: 1e-16,
};
const met = { isGradientSmall: true, isStepShort: true };
const drift = (factor, isFalling) => ({ variable: 2, towards: Infinity, factor, isFalling });

test.each([
  ['no sign', {}, undefined],
  ['a small gradient alone', { isGradientSmall: true }, undefined],
  ['a short step alone', { isStepShort: true, isReductionSmall: true }, undefined],
  ['both', met, 'tolerance'],
  ['a reduction that the error of f hides', { error: 0.1 }, 'precision'],
  ['one that it does not', { error: 0.09 }, undefined],
  ['being stuck alone', { isStuck: true }, 'no-descent'],
  ['stuck with a small gradient', { isStuck: true, isGradientSmall: true }, 'precision'],
  ['stuck with a short step', { isStuck: true, isStepShort: true }, 'precision'],
  ['stuck with a small reduction', { isStuck: true, isReductionSmall: true }, 'precision'],
  ['an unused variable at a minimum', { ...met, finding: { kind: 'unused', variable: 0 } }, 'unused'],
  ['and short of one', { isStuck: true, finding: { kind: 'unused', variable: 0 } }, 'no-descent'],
  ['a minimum far from the start', { ...met, drift: drift(1e12, false) }, 'tolerance'],
  ['x out of digits on a slope', { ...met, drift: drift(1e12, true) }, 'unbounded'],
  ['stuck far out, where f is level', { isStuck: true, drift: drift(1e3, false) }, 'asymptote'],
  ['stuck not so far out', { isStuck: true, drift: drift(50, false) }, 'no-descent'],
  ['stuck far out, where f falls', { isStuck: true, drift: drift(1e3, true) }, 'unbounded'],
])('%s', (_, { finding, drift, ...signs }, kind) => {
  expect(decide({ progress: { ...underWay, ...signs }, finding, drift })?.kind).toBe(kind);
});

test.each(['kink', 'flat', 'noisy', 'undefined', 'wrong-gradient', 'asymptote'])(
  'the finding %s overrules the model',
  (kind) => {
    const ending = decide({
      progress: { ...underWay, ...met, predicted: 0 },
      finding: { kind, variable: 1, towards: -Infinity },
    });
    expect(ending.kind).toBe(kind);
    expect(explain(ending, true, 0)[0]).toBe('stalled');
  },
);

test('messages name the variable and the noise, and advise on derivatives only if there are some', () => {
  expect(explain({ kind: 'asymptote', variable: 3, towards: -Infinity }, false, 0)[1]).toContain(
    'x[3] goes to -infinity',
  );
  expect(explain({ kind: 'precision' }, false, 2e-7)[1]).toContain('noise of about 2e-7');
  for (const kind of ['no-descent', 'max-iterations']) {
    expect(explain({ kind }, true, 0)[1]).toContain('checkDerivatives');
    expect(explain({ kind }, false, 0)[1]).not.toMatch(/derivatives/i);
  }
});
