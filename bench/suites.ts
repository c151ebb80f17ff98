import { readFileSync, writeFileSync } from 'node:fs';
import { benchNonlinear } from './constrained/nonlinear.js';
import { benchPortfolios } from './constrained/portfolios.js';
import { benchPrograms } from './constrained/programs.js';
import { benchFit } from './fit/suite.js';
import { benchDenseSteps } from './linalg/dense-steps.js';
import { benchNewestNode } from './linalg/newest-node.js';
import { benchShifted } from './linalg/shifted.js';
import { benchSmall } from './linalg/small.js';
import { benchLinalg } from './linalg/suite.js';
import { benchBundles } from './memory/bundles.js';
import { benchMemory } from './memory/suite.js';
import { benchIteration } from './minimize/iteration.js';
import { benchProfile } from './minimize/profile.js';
import { benchMinimize } from './minimize/suite.js';
import { benchConstrainedQuality } from './quality/constrained/suite.js';
import { benchFitQuality } from './quality/fit/suite.js';
import { benchProgramQuality } from './quality/programs/suite.js';
import { benchQuality } from './quality/suite.js';
import { benchEquations } from './roots/equations.js';
import { benchRoots } from './roots/suite.js';
import { benchSparseRuns } from './sparse/runs.js';
import { benchSparse } from './sparse/suite.js';
import { benchSpectral } from './spectral/suite.js';
import { benchThreads } from './threads/suite.js';

export const SUITES = {
  linalg: benchLinalg,
  spectral: benchSpectral,
  small: benchSmall,
  sparse: benchSparse,
  'sparse-runs': benchSparseRuns,
  shifted: benchShifted,
  'dense-steps': benchDenseSteps,
  'newest-node': benchNewestNode,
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
  roots: benchRoots,
  equations: benchEquations,
  memory: benchMemory,
  bundles: benchBundles,
};

export type Suite = keyof typeof SUITES;

export type Results = { machine?: string; defaultBackend?: string } & {
  [name in Suite]?: Awaited<ReturnType<(typeof SUITES)[name]>>;
};

/** The last full run of each suite. */
export const KEPT_RESULTS = 'bench/.build/results.json';

// A disturbed time is NaN, which JSON would turn into null.

export function writeResults(file: string, results: Results): void {
  writeFileSync(file, `${JSON.stringify(results, (_, value) => (Number.isNaN(value) ? 'NaN' : value), 1)}\n`);
}

export function readResults(file: string): Results {
  return JSON.parse(readFileSync(file, 'utf8'), (_, value) => (value === 'NaN' ? NaN : value));
}
