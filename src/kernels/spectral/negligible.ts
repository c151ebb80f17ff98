// For a block of a band whose largest entry is near 1. assembly/spectral/sweep.ts has the same rule.

/** An entry as small as ε² counts as zero. It is far below rounding, and a product of a few cannot underflow. */
export const FLOOR = Number.EPSILON ** 2;

function rounding(above: number, below: number): number {
  return (Number.EPSILON / 2) * (Math.abs(above) + Math.abs(below)) + FLOOR;
}

/** Whether an off-diagonal entry is negligible relative to its two neighbours on the diagonal. */
export function isNegligible(beside: number, above: number, below: number): boolean {
  return Math.abs(beside) <= rounding(above, below);
}

/** The same, given that entry's square. */
export function isNegligibleSquare(square: number, above: number, below: number): boolean {
  const limit = rounding(above, below);
  return Math.abs(square) <= limit * limit;
}
