// A robot's walk through city blocks, as a sparse fit. Each pose is (x, y, angle), and each edge measures one from another.
import { type SparseMatrix, sparse } from '../../src/index.js';
import { randomSource } from './matrices.js';

/** The errors of a measurement are uniform up to these. */
const POSITION_ERROR = 0.05;
const ANGLE_ERROR = 0.005;

export interface Edge {
  readonly from: number;
  readonly to: number;
  /** Pose `to`, as seen from pose `from`. */
  readonly seen: readonly [ahead: number, left: number, turn: number];
}

export interface PoseGraph {
  readonly edges: Edge[];
  /** From the odometry alone. */
  readonly x0: Float64Array;
  /** Bounds of both kinds that hold the first pose. */
  readonly anchor: (number | null)[];
  readonly weights: readonly [position: number, angle: number];
  readonly sparsity: SparseMatrix;
  residuals(x: Float64Array): Float64Array;
  /** Fills `out` in the order of `sparsity.value`. */
  jacobian(x: Float64Array, out: Float64Array): void;
}

/** An edge for each step, and one that closes a loop wherever the walk has been before. */
function walk(poses: number, random: () => number): Edge[] {
  const edges: Edge[] = [];
  const lastVisit = new Map([['0 0', 0]]);
  const angles = [0];
  const measure = (from: number, to: number, ahead: number): void => {
    const turn = angles[to] - angles[from] + ANGLE_ERROR * random();
    edges.push({ from, to, seen: [ahead + POSITION_ERROR * random(), POSITION_ERROR * random(), turn] });
  };
  for (let pose = 1, [x, y] = [0, 0]; pose < poses; pose++) {
    x += Math.round(Math.cos(angles[pose - 1]));
    y += Math.round(Math.sin(angles[pose - 1]));
    angles.push(angles[pose - 1] + (pose % 3 === 0 ? (Math.sign(random()) * Math.PI) / 2 : 0));
    measure(pose - 1, pose, 1);
    const before = lastVisit.get(`${x} ${y}`);
    if (before !== undefined) measure(before, pose, 0);
    lastVisit.set(`${x} ${y}`, pose);
  }
  return edges;
}

function followOdometry(poses: number, edges: Edge[]): Float64Array {
  const x = new Float64Array(3 * poses);
  for (const { from, to, seen } of edges.filter((edge) => edge.to === edge.from + 1)) {
    const [cos, sin] = [Math.cos(x[3 * from + 2]), Math.sin(x[3 * from + 2])];
    x[3 * to] = x[3 * from] + cos * seen[0] - sin * seen[1];
    x[3 * to + 1] = x[3 * from + 1] + sin * seen[0] + cos * seen[1];
    x[3 * to + 2] = x[3 * from + 2] + seen[2];
  }
  return x;
}

/** The entries of an edge, as its residual and which of its six unknowns. */
const ENTRIES = [0, 1]
  .flatMap((row) => [0, 1, 2, 3, 4].map((part) => [row, part]))
  .concat([
    [2, 2],
    [2, 5],
  ]);

export function poseGraphFit(poses: number, seed = 1): PoseGraph {
  const edges = walk(poses, randomSource(seed));
  const [w, wAngle] = [1 / POSITION_ERROR, 1 / ANGLE_ERROR];
  const listed = edges.flatMap(({ from, to }, k) =>
    ENTRIES.map(([row, part], e): [number, number, number] => [
      3 * k + row,
      part < 3 ? 3 * from + part : 3 * to + part - 3,
      k * ENTRIES.length + e,
    ]),
  );
  // Each value is the entry's place in the list, which tells where `sparse` has put it.
  const sparsity = sparse(3 * edges.length, 3 * poses, listed);
  const place = new Int32Array(listed.length);
  for (const [at, index] of sparsity.value.entries()) place[index] = at;

  function residuals(x: Float64Array): Float64Array {
    const r = new Float64Array(3 * edges.length);
    for (let k = 0; k < edges.length; k++) {
      const { from, to, seen } = edges[k];
      const [cos, sin] = [Math.cos(x[3 * from + 2]), Math.sin(x[3 * from + 2])];
      const [dx, dy] = [x[3 * to] - x[3 * from], x[3 * to + 1] - x[3 * from + 1]];
      r[3 * k] = w * (cos * dx + sin * dy - seen[0]);
      r[3 * k + 1] = w * (cos * dy - sin * dx - seen[1]);
      r[3 * k + 2] = wAngle * (x[3 * to + 2] - x[3 * from + 2] - seen[2]);
    }
    return r;
  }

  function jacobian(x: Float64Array, out: Float64Array): void {
    for (let k = 0; k < edges.length; k++) {
      const { from, to } = edges[k];
      const [c, s] = [w * Math.cos(x[3 * from + 2]), w * Math.sin(x[3 * from + 2])];
      const [dx, dy] = [x[3 * to] - x[3 * from], x[3 * to + 1] - x[3 * from + 1]];
      const slopes = [-c, -s, c * dy - s * dx, c, s, s, -c, -c * dx - s * dy, -s, c, -wAngle, wAngle];
      for (let e = 0; e < slopes.length; e++) out[place[k * slopes.length + e]] = slopes[e];
    }
  }

  const x0 = followOdometry(poses, edges);
  const anchor = Array.from(x0, (value, i) => (i < 3 ? value : null));
  return { edges, x0, anchor, weights: [w, wAngle], sparsity, residuals, jacobian };
}
