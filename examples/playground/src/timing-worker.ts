// Times one factorization of the size that it is sent, on every backend.
import { type BackendName, backends, ldlt } from '../../../src/index.js';
import { backwardError, definiteMatrix, randomVector } from '../../problems/matrices.js';
import { timeSideBySide } from '../../timing.js';

export interface Timing {
  n: number;
  backend: BackendName;
  ms: number;
}

const ROUNDS = 10;

function measure(n: number): Timing[] {
  const [A, b] = [definiteMatrix(n), randomVector(n, 2)];
  const names = backends();
  const runs = names.map((backend) => () => ldlt(A, { backend }));
  const wrong = runs.findIndex((run) => !(backwardError(A, run().solve(b), b) < 1e-13));
  if (wrong >= 0) throw new Error(`${names[wrong]} gave a wrong result at n = ${n}`);
  return timeSideBySide(runs, ROUNDS).map((ms, i) => ({ n, backend: names[i], ms }));
}

addEventListener('message', ({ data }: MessageEvent<number>) => postMessage(measure(data)));
