import { largest } from '../../examples/problems/matrices.js';
import { formatRatio, formatTime, table } from '../../examples/table.js';
import { curveFit } from '../../src/index.js';
import { loadPeer } from '../peer.js';
import type { Settings } from '../settings.js';
import { timeSideBySide } from '../timing.js';
import { type FitProblem, fitProblems } from './problems.js';

/** The largest relative error in any parameter. */
const ACCURACY = 1e-6;
const MOST_ITERATIONS = 20;
const WARM_UP_MS = 500;
/** Beyond this, the search for the peer's best settings takes minutes. */
const MOST_PEER_POINTS = 100_000;

export interface FitRow {
  problem: string;
  contender: string;
  ms: number;
  error: number;
}

type Fit = () => ArrayLike<number>;

interface MlLevenbergMarquardt {
  levenbergMarquardt(
    data: { x: number[]; y: number[] },
    model: (params: number[]) => (x: number) => number,
    options: object,
  ): { parameterValues: number[] };
}

/** The fit with the fewest iterations that is accurate, over the settings given; earlier settings win ties. */
function cheapest(settings: ((iterations: number) => Fit)[], errorOf: (fit: Fit) => number): Fit {
  for (let iterations = 1; iterations <= MOST_ITERATIONS; iterations++) {
    const accurate = settings.map((make) => make(iterations)).find((fit) => errorOf(fit) < ACCURACY);
    if (accurate) return accurate;
  }
  throw new Error('no setting reaches the accuracy');
}

async function peerSettings({ model, xs, ys, p0 }: FitProblem): Promise<((iterations: number) => Fit)[]> {
  const { levenbergMarquardt } = await loadPeer<MlLevenbergMarquardt>('ml-levenberg-marquardt');
  return [1e-7, 1e-6].flatMap((gradientDifference) =>
    [1e-7, 1e-2].map((damping) => (maxIterations: number) => () => {
      const options = { initialValues: p0, gradientDifference, damping, maxIterations, errorTolerance: 0 };
      return levenbergMarquardt({ x: xs, y: ys }, (params) => (x) => model(x, params), options).parameterValues;
    }),
  );
}

/** A small fit runs most of its code only once or twice, so the engine takes thousands of fits to optimise it. */
function warmUp(fit: Fit): void {
  for (const start = performance.now(); performance.now() - start < WARM_UP_MS; ) fit();
}

async function measure(problem: FitProblem, peers: boolean): Promise<FitRow[]> {
  const { name, model, xs, ys, p0 } = problem;
  const reference = curveFit(model, xs, ys, p0, { tolerance: 0 });
  if (!reference.converged) throw new Error(`${name}: ${reference.message}`);
  const errorOf = (fit: Fit): number => largest(Array.from(fit(), (value, i) => value / reference.x[i] - 1));
  const own = (backend: 'auto' | 'ts'): Fit =>
    cheapest([(maxIterations) => () => curveFit(model, xs, ys, p0, { backend, maxIterations }).x], errorOf);

  const fits = new Map([
    ['auto', own('auto')],
    ['ts', own('ts')],
    ['to its verdict', () => curveFit(model, xs, ys, p0).x],
  ]);
  if (peers && xs.length <= MOST_PEER_POINTS)
    fits.set('ml-levenberg-marquardt', cheapest(await peerSettings(problem), errorOf));
  const errors = [...fits.values()].map(errorOf);
  if (!(largest(errors) < ACCURACY)) throw new Error(`${name}: a fit is off by ${largest(errors)}`);
  for (const fit of fits.values()) warmUp(fit);
  const times = timeSideBySide([...fits.values()]);
  return [...fits.keys()].map((contender, i) => ({ problem: name, contender, ms: times[i], error: errors[i] }));
}

export async function benchFit({ peers, print }: Settings): Promise<FitRow[]> {
  const all: FitRow[] = [];
  for (const problem of fitProblems()) {
    const rows = await measure(problem, peers);
    const cells = rows.map(({ contender, ms, error }) => [
      contender,
      formatTime(ms),
      formatRatio(ms / rows[0].ms),
      error.toExponential(0),
    ]);
    print(table([problem.name, 'time to six digits', 'time / auto', 'error'], cells));
    all.push(...rows);
  }
  return all;
}
