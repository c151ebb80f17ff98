import { benchNonlinear } from './constrained/nonlinear.js';
import { benchPortfolios } from './constrained/portfolios.js';
import { benchPrograms } from './constrained/programs.js';
import { benchFit } from './fit/suite.js';
import { benchDenseSteps } from './linalg/dense-steps.js';
import { benchShifted } from './linalg/shifted.js';
import { benchLinalg } from './linalg/suite.js';
import { benchWideVectors } from './linalg/wide-vectors.js';
import { benchBundles } from './memory/bundles.js';
import { benchMemory } from './memory/suite.js';
import { benchIteration } from './minimize/iteration.js';
import { benchProfile } from './minimize/profile.js';
import { benchMinimize } from './minimize/suite.js';
import { benchConstrainedQuality } from './quality/constrained/suite.js';
import { benchFitQuality } from './quality/fit/suite.js';
import { benchProgramQuality } from './quality/programs/suite.js';
import { benchQuality } from './quality/suite.js';
import { benchSpectral } from './spectral/suite.js';
import { benchThreads } from './threads/suite.js';

export const SUITES = {
  linalg: benchLinalg,
  spectral: benchSpectral,
  shifted: benchShifted,
  'dense-steps': benchDenseSteps,
  'wide-vectors': benchWideVectors,
  threads: benchThreads,
  minimize: benchMinimize,
  iteration: benchIteration,
  profile: benchProfile,
  quality: benchQuality,
  fit: benchFit,
  'fit-quality': benchFitQuality,
  portfolios: benchPortfolios,
  programs: benchPrograms,
  'program-quality': benchProgramQuality,
  nonlinear: benchNonlinear,
  'constrained-quality': benchConstrainedQuality,
  memory: benchMemory,
  bundles: benchBundles,
};

export type Suite = keyof typeof SUITES;

export type Results = { machine?: string; defaultBackend?: string } & {
  [name in Suite]?: Awaited<ReturnType<(typeof SUITES)[name]>>;
};

/** The last full run of each suite. */
export const KEPT_RESULTS = 'bench/.build/results.json';
