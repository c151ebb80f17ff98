// Sparse positive definite matrices of the usual kinds.
import { type SparseMatrix, sparse } from '../../src/index.js';
import { randomSource } from './matrices.js';

/** Joins two unknowns by a spring. */
type Join = (i: number, j: number, stiffness: number) => void;

/** The Laplacian of the graph that `build` makes, with `ground` added to its diagonal. Without that it floats. */
export function laplacian(n: number, ground: number, build: (join: Join) => void): SparseMatrix {
  const diagonal = new Array<number>(n).fill(ground);
  const [row, column, value]: number[][] = [[], [], []];
  build((i, j, stiffness) => {
    diagonal[i] += stiffness;
    diagonal[j] += stiffness;
    row.push(i, j);
    column.push(j, i);
    value.push(-stiffness, -stiffness);
  });
  const indices = [...diagonal.keys()];
  return sparse(n, n, { row: row.concat(indices), column: column.concat(indices), value: value.concat(diagonal) });
}

const GROUND = 0.01;

export function band(n: number, halfWidth: number): SparseMatrix {
  return laplacian(n, GROUND, (join) => {
    for (let i = 0; i < n; i++) for (let j = Math.max(0, i - halfWidth); j < i; j++) join(i, j, 1);
  });
}

export function grid(side: number, dimensions: number, ground = GROUND): SparseMatrix {
  const n = side ** dimensions;
  return laplacian(n, ground, (join) => {
    for (let i = 0; i < n; i++)
      for (let step = 1; step < n; step *= side) if (Math.floor(i / step) % side > 0) join(i, i - step, 1);
  });
}

/** A torus of triangles, whose quadrilaterals are cut at random and whose vertices are shuffled. */
export function surfaceMesh(side: number, seed = 1): SparseMatrix {
  const random = randomSource(seed);
  const keys = Array.from({ length: side * side }, random);
  const names = [...keys.keys()].sort((a, b) => keys[a] - keys[b]);
  const vertex = (i: number, j: number): number => names[(i % side) * side + (j % side)];
  return laplacian(side * side, GROUND, (join) => {
    for (let i = 0; i < side; i++) {
      for (let j = 0; j < side; j++) {
        const cut = random() < 0 ? 0 : 1;
        join(vertex(i, j), vertex(i + 1, j), 1);
        join(vertex(i, j), vertex(i, j + 1), 1);
        join(vertex(i + cut, j), vertex(i + 1 - cut, j + 1), 0.5);
      }
    }
  });
}

/** A walk through city blocks, with three unknowns for each pose, and a loop closure wherever it has been before. */
export function poseGraph(poses: number, seed = 1): SparseMatrix {
  const random = randomSource(seed);
  const lastVisit = new Map<string, number>();
  return laplacian(3 * poses, GROUND, (join) => {
    const joinPoses = (a: number, b: number): void => {
      for (let k = 0; k < 9; k++) join(3 * a + (k % 3), 3 * b + Math.floor(k / 3), 1);
    };
    for (let pose = 0, [x, y, dx, dy] = [0, 0, 1, 0]; pose < poses; pose++, x += dx, y += dy) {
      const before = lastVisit.get(`${x} ${y}`);
      for (let k = 0; k < 3; k++) join(3 * pose + k, 3 * pose + ((k + 1) % 3), 1);
      if (pose > 0) joinPoses(pose, pose - 1);
      if (before !== undefined) joinPoses(pose, before);
      lastVisit.set(`${x} ${y}`, pose);
      if (pose % 3 === 0) [dx, dy] = random() < 0 ? [dy, -dx] : [-dy, dx];
    }
  });
}
